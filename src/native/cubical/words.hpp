// The boundaries of a grid's critical squares as closed walks, which a chain would add up.
#pragma once

#include "complex/fine.hpp"
#include "cubical/morse.hpp"

namespace cuppers::cubical {

// As Fine::words.
Lists<Letter> words_of(const Morse& morse, const Marks& kept);

}  // namespace cuppers::cubical
