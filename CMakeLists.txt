cmake_minimum_required(VERSION 3.20)
project(ns3_peco LANGUAGES CXX)

set(NS3_VERSION 3.44)
set(NS3_MODULES
    core network mobility propagation spectrum energy lr-wpan wifi
    internet aodv olsr dsdv sixlowpan virtual-net-device zigbee netanim)

# The wheel's CMake and pkg-config files hold the paths of the machine that built it.
find_package(Python REQUIRED COMPONENTS Interpreter)
execute_process(
  COMMAND "${Python_EXECUTABLE}" -c
          "import importlib.metadata as m; print(m.distribution('ns3').locate_file('ns3'))"
  OUTPUT_VARIABLE NS3_ROOT OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
if(NOT EXISTS "${NS3_ROOT}/lib64/libns${NS3_VERSION}-core.so")
  message(FATAL_ERROR "ns3-peco needs the ns3 ${NS3_VERSION} wheel, which exists for Linux only.")
endif()

file(GLOB_RECURSE SOURCES CONFIGURE_DEPENDS models/*.cc)
# `from ns import ns` takes any library with "ns3" in its name for one of its own, and fails.
add_library(peco SHARED ${SOURCES})
target_compile_features(peco PRIVATE cxx_std_20)
target_compile_options(peco PRIVATE -Wall -Wextra -fno-semantic-interposition)
# As the wheel was built: these change what ns-3's headers declare.
target_compile_definitions(
  peco PRIVATE NS3_ASSERT_ENABLE NS3_LOG_ENABLE NS3_BUILD_PROFILE_RELEASE __LINUX__)
target_include_directories(peco SYSTEM PRIVATE "${NS3_ROOT}/include")
foreach(module IN LISTS NS3_MODULES)
  target_link_libraries(peco PRIVATE "${NS3_ROOT}/lib64/libns${NS3_VERSION}-${module}.so")
endforeach()
# Parsing ns-3's headers is most of the build, so do it a few times only.
set_target_properties(
  peco PROPERTIES INSTALL_RPATH "$ORIGIN/../ns3/lib64" UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 9)

# Beside the Python package, so that a checkout in the working directory cannot hide it.
install(TARGETS peco LIBRARY DESTINATION ns3_peco_native)
install(DIRECTORY models/ DESTINATION ns3_peco_native/include FILES_MATCHING PATTERN "*.h")
