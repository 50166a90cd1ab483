"""Images and volumes: values on a grid."""
