cmake_minimum_required(VERSION 3.18)
project(bnp LANGUAGES CXX)

option(BNP_WERROR "Treat the kernel's warnings as errors" OFF)
option(BNP_SANITIZE "Build with the address and undefined-behaviour sanitizers" OFF)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(nanobind CONFIG REQUIRED)
find_package(Threads REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS pricing/kernel/*.cpp)
nanobind_add_module(_kernel NOMINSIZE NOSTRIP NB_SUPPRESS_WARNINGS ${sources})
target_link_libraries(_kernel PRIVATE Threads::Threads)

if(NOT MSVC)
  target_compile_options(_kernel PRIVATE -Wall -Wextra -fno-trapping-math -fopenmp-simd $<$<BOOL:${BNP_WERROR}>:-Werror>)
endif()
if(BNP_SANITIZE)
  set(sanitizers -fsanitize=address,undefined -fno-sanitize-recover=undefined)
  target_compile_options(_kernel PRIVATE ${sanitizers} -O1 -g)
  target_link_options(_kernel PRIVATE ${sanitizers})
endif()

install(TARGETS _kernel LIBRARY DESTINATION bnp/pricing)
