"""An angle for each loop of the data: found on landmarks (`angles`), for any row (`circular`)."""
