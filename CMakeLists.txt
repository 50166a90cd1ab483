cmake_minimum_required(VERSION 3.18)
project(cuppers LANGUAGES CXX)

option(CUPPERS_WERROR "Treat compiler warnings as errors" OFF)
option(CUPPERS_SANITIZE "Build with AddressSanitizer and UBSan, and without AVX2" OFF)

find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(nanobind CONFIG REQUIRED)
find_package(Threads REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/native/*.cpp)
nanobind_add_module(native NOMINSIZE NB_SUPPRESS_WARNINGS ${sources})
target_compile_features(native PRIVATE cxx_std_17)
target_include_directories(native PRIVATE src/native)
target_link_libraries(native PRIVATE Threads::Threads)

# No fused multiply-add: a distance must round the same way in every loop and on every processor.
target_compile_options(native PRIVATE -ffp-contract=off -fno-math-errno -fno-trapping-math)
target_compile_options(native PRIVATE -Wall -Wextra -Wpedantic -Wshadow)
if(CUPPERS_WERROR)
  target_compile_options(native PRIVATE -Werror)
endif()
if(CUPPERS_SANITIZE)
  set(sanitize -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all)
  target_compile_options(native PRIVATE ${sanitize} -O1 -g1 -D_GLIBCXX_ASSERTIONS)
  target_compile_definitions(native PRIVATE CUPPERS_PORTABLE)
  target_link_options(native PRIVATE ${sanitize})
endif()

install(TARGETS native LIBRARY DESTINATION cuppers/_impl)
