# Defines the target relicgl::relicgl, which stands in for libGL, libEGL and libOSMesa.
if(NOT TARGET relicgl::relicgl)
  get_filename_component(_relicgl_prefix "${CMAKE_CURRENT_LIST_DIR}" REALPATH)
  get_filename_component(_relicgl_prefix "${_relicgl_prefix}/../../.." ABSOLUTE)
  add_library(relicgl::relicgl SHARED IMPORTED)
  # An old-style RPATH also steers the program's other libraries, such as GLU and GLFW, to relicgl.
  set_target_properties(relicgl::relicgl PROPERTIES
    IMPORTED_LOCATION "${_relicgl_prefix}/lib/relicgl/librelicgl.so"
    IMPORTED_SONAME libGL.so.1
    INTERFACE_INCLUDE_DIRECTORIES "${_relicgl_prefix}/include/relicgl"
    INTERFACE_LINK_OPTIONS "LINKER:--disable-new-dtags,-rpath,${_relicgl_prefix}/lib/relicgl")
  unset(_relicgl_prefix)
endif()
