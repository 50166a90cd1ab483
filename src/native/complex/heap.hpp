// Glibc keeps freed blocks of up to 32 MB in its heap, where aligned arrays seldom fit again. On a
// large triangulation those of one step would add a third to the peak of the next.
#pragma once

#include "complex/complex.hpp"

#ifdef __GLIBC__
#include <malloc.h>
#endif

namespace cuppers {

// Gives freed pages back to the system. They are slower to use again, so other jobs keep them.
inline void trim_after_step([[maybe_unused]] const Complex& complex) {
#ifdef __GLIBC__
    if (complex.flat > 0 && complex[complex.flat].size() > 1 << 18) malloc_trim(0);
#endif
}

}  // namespace cuppers
