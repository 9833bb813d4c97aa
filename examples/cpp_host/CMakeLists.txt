# tools/build-c-api PREFIX && cmake -S examples/cpp_host -B build -DCMAKE_PREFIX_PATH=PREFIX && cmake --build build
cmake_minimum_required(VERSION 3.19)
project(cpp_host CXX)
set(CMAKE_CXX_STANDARD 20)

find_package(Vulkan REQUIRED)
find_package(pellucid 0.1 REQUIRED)

# compile_hlsl(NAME STAGE ENTRY [FLAG...]) makes NAME.inc, which holds the words of the SPIR-V.
# It targets Vulkan 1.1, as the glslc of Debian 12 gives invalid SPIR-V for any HLSL storage buffer in 1.2.
function(compile_hlsl name stage entry)
    add_custom_command(OUTPUT ${name}.inc
        COMMAND Vulkan::glslc -x hlsl -fshader-stage=${stage} -fentry-point=${entry} --target-env=vulkan1.1 -O
            -I ${pellucid_INCLUDE_DIR} ${ARGN} -mfmt=c -o ${name}.inc ${CMAKE_CURRENT_SOURCE_DIR}/panes.hlsl
        DEPENDS panes.hlsl ${pellucid_INCLUDE_DIR}/pellucid.hlsl)
    set(shaders ${shaders} ${name}.inc PARENT_SCOPE)
endfunction()
compile_hlsl(vertex vert vertex_main)
compile_hlsl(fragment frag fragment_main)
compile_hlsl(fragment_multisampled frag fragment_main -DPELLUCID_SAMPLE_SHADING)
compile_hlsl(fragment_weighted frag fragment_main -DPELLUCID_WEIGHTED)

add_library(engine OBJECT main.cpp engine.cpp ${shaders})
target_include_directories(engine PRIVATE ${CMAKE_CURRENT_BINARY_DIR} ${pellucid_INCLUDE_DIR})
target_compile_options(engine PRIVATE -Wall -Werror)
target_link_libraries(engine PUBLIC Vulkan::Vulkan)

add_executable(cpp_host)
target_link_libraries(cpp_host PRIVATE engine pellucid::pellucid)
add_executable(cpp_host_static)
target_link_libraries(cpp_host_static PRIVATE engine pellucid::static)
