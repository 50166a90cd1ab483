cmake_minimum_required(VERSION 3.18)
project(cuppers LANGUAGES CXX)

option(CUPPERS_WERROR "Treat compiler warnings as errors" OFF)
option(CUPPERS_SANITIZE "Build with AddressSanitizer and UBSan, and without AVX2" OFF)

find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(nanobind CONFIG REQUIRED)
find_package(Threads REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/core/*.cpp)
nanobind_add_module(_core NOMINSIZE NB_SUPPRESS_WARNINGS ${sources})
target_compile_features(_core PRIVATE cxx_std_17)
target_include_directories(_core PRIVATE src/core)
target_link_libraries(_core PRIVATE Threads::Threads)

# No fused multiply-add: a distance must round the same way in every loop and on every processor.
target_compile_options(_core PRIVATE -ffp-contract=off -fno-math-errno -fno-trapping-math)
target_compile_options(_core PRIVATE -Wall -Wextra -Wpedantic -Wshadow)
if(CUPPERS_WERROR)
  target_compile_options(_core PRIVATE -Werror)
endif()
if(CUPPERS_SANITIZE)
  set(sanitize -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all)
  target_compile_options(_core PRIVATE ${sanitize} -O1 -g1 -D_GLIBCXX_ASSERTIONS)
  target_compile_definitions(_core PRIVATE CUPPERS_PORTABLE)
  target_link_options(_core PRIVATE ${sanitize})
endif()

install(TARGETS _core LIBRARY DESTINATION cuppers)
