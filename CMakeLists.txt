# The developers' builds, with sanitizers and every warning an error; scripts/native/build.js runs them through
# cmake-js. What users run is built by binding.gyp, from the same list of sources.
cmake_minimum_required(VERSION 3.18)
project(lookaside CXX)

set(SANITIZER address CACHE STRING "address (with UBSan: the addon and the fuzzers) or thread (the race test)")
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_CXX_FLAGS_RELEASE "-O1 -gline-tables-only -fno-omit-frame-pointer")
add_compile_options(-Wall -Wextra -Wshadow -Wconversion -Wno-sign-conversion -Wimplicit-fallthrough -Werror)
add_compile_definitions(_GLIBCXX_ASSERTIONS)
include_directories(native)

find_package(Threads REQUIRED)
find_package(ZLIB REQUIRED)

execute_process(COMMAND node native/sources.js WORKING_DIRECTORY ${PROJECT_SOURCE_DIR} OUTPUT_VARIABLE sources)
string(REGEX MATCHALL "[^\n]+" core_sources "${sources}")
set(binding_sources ${core_sources})
list(FILTER binding_sources INCLUDE REGEX "^native/binding/")
# The fuzzers have their own pages.cpp.
list(REMOVE_ITEM core_sources ${binding_sources} native/io/posix/pages.cpp)

if(SANITIZER STREQUAL thread)
  add_compile_options(-fsanitize=thread -O0)
  add_link_options(-fsanitize=thread)
  add_executable(races test/native/races.cpp native/io/posix/pages.cpp ${core_sources})
  target_link_libraries(races Threads::Threads ${CMAKE_DL_LIBS})
  return()
endif()

# The addon carries the fuzzers' coverage counters too, so that the core is compiled once for both.
add_compile_options(-fsanitize=address,undefined,fuzzer-no-link -fno-sanitize-recover=all)
add_link_options(-fsanitize=address,undefined)
add_library(core STATIC ${core_sources})

add_library(lookaside MODULE ${binding_sources} native/io/posix/pages.cpp)
set_target_properties(lookaside PROPERTIES PREFIX "" SUFFIX .node)
target_include_directories(lookaside SYSTEM PRIVATE ${CMAKE_JS_INC})
target_compile_definitions(
  lookaside PRIVATE NAPI_VERSION=8 NAPI_CPP_EXCEPTIONS NODE_API_SWALLOW_UNTHROWABLE_EXCEPTIONS)
target_link_options(lookaside PRIVATE -shared-libsan)
target_link_libraries(lookaside core)

add_library(harness OBJECT test/native/fuzz/harness.cpp test/native/fuzz/heap_pages.cpp test/native/fuzz/repair.cpp)
foreach(format hash fst ranges keyvi sparkey json csv gather parquet)
  add_executable(fuzz-${format} test/native/fuzz/${format}.cpp)
  target_link_options(fuzz-${format} PRIVATE -fsanitize=fuzzer)
  target_link_libraries(fuzz-${format} harness core ZLIB::ZLIB snappy zstd)
endforeach()
