# find_package(pellucid) gives the targets pellucid::pellucid and pellucid::static, and
# pellucid_INCLUDE_DIR, which holds the shader includes too.
get_filename_component(_pellucid_prefix "${CMAKE_CURRENT_LIST_DIR}/../../.." ABSOLUTE)
set(pellucid_INCLUDE_DIR "${_pellucid_prefix}/include")

if(NOT TARGET pellucid::pellucid)
    add_library(pellucid::pellucid SHARED IMPORTED)
    set_target_properties(pellucid::pellucid PROPERTIES
        IMPORTED_LOCATION "${_pellucid_prefix}/lib/@SHARED_LIBRARY@"
        INTERFACE_INCLUDE_DIRECTORIES "${pellucid_INCLUDE_DIR}")

    string(REPLACE " " ";" _pellucid_system_libraries "@SYSTEM_LIBRARIES@")
    add_library(pellucid::static STATIC IMPORTED)
    set_target_properties(pellucid::static PROPERTIES
        IMPORTED_LOCATION "${_pellucid_prefix}/lib/libpellucid.a"
        INTERFACE_INCLUDE_DIRECTORIES "${pellucid_INCLUDE_DIR}"
        INTERFACE_LINK_LIBRARIES "${_pellucid_system_libraries}")
endif()
