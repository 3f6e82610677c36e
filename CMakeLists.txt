# The build for checks: sanitizers, fuzzing, clang-tidy and other processors. Installs use
# binding.gyp, which is also where the sources and the flags here come from.
cmake_minimum_required(VERSION 3.20)
project(pathwise CXX)

set(PATHWISE_SANITIZE "" CACHE STRING "What to pass to -fsanitize=, such as address,undefined")
option(PATHWISE_FUZZ "Build the libFuzzer target, which needs clang" OFF)

find_package(Threads REQUIRED)
find_package(Python3 REQUIRED)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS binding.gyp)

# binding.gyp is a Python literal.
function(read_gyp result expression)
  execute_process(
    COMMAND ${Python3_EXECUTABLE} -c
      "import ast; gyp = ast.literal_eval(open('binding.gyp').read()); print(*${expression}, sep=';', end='')"
    WORKING_DIRECTORY ${PROJECT_SOURCE_DIR} OUTPUT_VARIABLE value COMMAND_ERROR_IS_FATAL ANY)
  set(${result} ${value} PARENT_SCOPE)
endfunction()

read_gyp(flags "gyp['variables']['flags']")
read_gyp(kernel_sources "gyp['variables']['kernel_sources']")
read_gyp(addon_definitions "gyp['targets'][0]['defines']")
list(FILTER addon_definitions EXCLUDE REGEX "^PATHWISE_SOURCES")
read_gyp(addon_sources "gyp['targets'][0]['sources']")
set(engine_sources ${addon_sources})
list(FILTER engine_sources INCLUDE REGEX "^native/engine/")
list(REMOVE_ITEM addon_sources ${engine_sources})

set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
include_directories(native)
link_libraries(Threads::Threads)
add_compile_options(${flags} -Wall -Wextra -Werror)
if(PATHWISE_SANITIZE)
  add_compile_options(-fsanitize=${PATHWISE_SANITIZE} -fno-sanitize-recover=all -g1)
  # g++ takes a minute for each instruction set to instrument the kernels once they are inlined.
  add_compile_options($<IF:$<CXX_COMPILER_ID:GNU>,-O0,-O1>)
  add_compile_definitions(_GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=${PATHWISE_SANITIZE})
endif()
if(PATHWISE_FUZZ)
  add_compile_options(-fsanitize=fuzzer-no-link)
endif()

set(isas baseline)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  list(APPEND isas avx2 avx512)
elseif(CMAKE_SYSTEM_PROCESSOR MATCHES "aarch64|arm64")
  list(APPEND isas neon)
endif()

add_library(engine STATIC ${engine_sources})
foreach(isa IN LISTS isas)
  string(TOUPPER ${isa} capitals)
  read_gyp(isa_flags "gyp['variables'].get('${isa}_flags', [])")
  add_library(${isa} STATIC ${kernel_sources} native/test/probe.cc native/test/single_probe.cc)
  target_compile_definitions(${isa} PRIVATE PATHWISE_ISA=${isa} PATHWISE_${capitals})
  target_compile_options(${isa} PRIVATE ${isa_flags})
  target_link_libraries(engine PUBLIC ${isa})
endforeach()

# cmake-js says where Node's headers are.
if(CMAKE_JS_INC)
  add_library(pathwise MODULE ${addon_sources})
  set_target_properties(pathwise PROPERTIES PREFIX "" SUFFIX .node)
  target_compile_definitions(pathwise PRIVATE ${addon_definitions})
  target_include_directories(pathwise SYSTEM PRIVATE ${CMAKE_JS_INC} node_modules/node-addon-api)
  target_link_libraries(pathwise PRIVATE engine)
endif()

file(GLOB test_sources CONFIGURE_DEPENDS native/test/*_tests.cc)
add_executable(tests native/test/main.cc ${test_sources})
target_link_libraries(tests PRIVATE engine)

add_executable(random_bits native/test/random_bits.cc)
target_link_libraries(random_bits PRIVATE engine)

if(PATHWISE_FUZZ)
  add_executable(fuzz native/test/fuzz.cc)
  target_link_libraries(fuzz PRIVATE engine -fsanitize=fuzzer)
endif()
