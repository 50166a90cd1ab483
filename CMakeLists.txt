cmake_minimum_required(VERSION 3.18)
project(cuppers LANGUAGES CXX)

option(CUPPERS_WERROR "Treat compiler warnings as errors" OFF)
option(CUPPERS_PLAIN "Use standard C++ alone, as with a compiler that lacks GCC's extensions" OFF)
set(CUPPERS_SANITIZE "" CACHE STRING "Sanitizers, as -fsanitize takes them. This turns AVX2 off")

# scikit-build-core names the component of the stable ABI where the wheel is tagged with it.
find_package(Python 3.11 REQUIRED
             COMPONENTS Interpreter Development.Module ${SKBUILD_SABI_COMPONENT})
find_package(nanobind CONFIG REQUIRED)
find_package(Threads REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/native/*.cpp)
nanobind_add_module(native STABLE_ABI NOMINSIZE NB_SUPPRESS_WARNINGS ${sources})
target_compile_features(native PRIVATE cxx_std_17)
target_include_directories(native PRIVATE src/native)
target_link_libraries(native PRIVATE Threads::Threads)
target_precompile_headers(native PRIVATE <algorithm> <atomic> <chrono> <cmath> <functional> <memory>
                          <optional> <thread> <vector>)

# No fused multiply-add: a distance must round the same way in every loop and on every processor.
if(MSVC)
  # /fp:precise stopped fusing in Visual Studio 2022.
  if(MSVC_VERSION LESS 1930)
    message(FATAL_ERROR "cuppers needs Visual Studio 2022 or later")
  endif()
  target_compile_options(native PRIVATE /fp:precise /permissive- /utf-8 /W3)
  target_compile_definitions(native PRIVATE NOMINMAX)
  if(CMAKE_CXX_COMPILER_ID STREQUAL "Clang")
    target_compile_options(native PRIVATE /clang:-ffp-contract=off)
  endif()
else()
  target_compile_options(native PRIVATE -ffp-contract=off -fno-math-errno -fno-trapping-math)
  target_compile_options(native PRIVATE -Wall -Wextra -Wpedantic -Wshadow)
  if(CMAKE_CXX_COMPILER_ID MATCHES "Clang")
    target_compile_options(native PRIVATE -Wcomma)
  endif()
endif()

if(CUPPERS_WERROR)
  target_compile_options(native PRIVATE $<IF:$<BOOL:${MSVC}>,/WX,-Werror>)
endif()
if(CUPPERS_PLAIN)
  target_compile_definitions(native PRIVATE CUPPERS_PLAIN)
endif()
if(CUPPERS_SANITIZE)
  set(sanitize -fsanitize=${CUPPERS_SANITIZE} -fno-sanitize-recover=all)
  target_compile_options(native PRIVATE ${sanitize} -Og -g1 -D_GLIBCXX_ASSERTIONS)
  target_compile_definitions(native PRIVATE CUPPERS_PORTABLE)
  target_link_options(native PRIVATE ${sanitize})
endif()

install(TARGETS native LIBRARY DESTINATION cuppers/_impl)
