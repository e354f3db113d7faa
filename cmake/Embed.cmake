# Compiles files into a target: `byway::NAME()` then gives them as EmbeddedFile values
# (base/embedded_file.hpp), named by their path below BASE. The files may be build outputs.
function(byway_embed target name)
  cmake_parse_arguments(arg "" "BASE" "FILES" ${ARGN})
  set(assembly "")
  set(declarations "")
  set(entries "")
  set(index 0)
  foreach(file IN LISTS arg_FILES)
    file(RELATIVE_PATH shown ${arg_BASE} ${file})
    set(symbol byway_${name}_${index})
    string(APPEND assembly "${symbol}:\n.incbin \"${file}\"\n${symbol}_end:\n")
    string(APPEND declarations "extern \"C\" const char ${symbol}[], ${symbol}_end[];\n")
    string(APPEND entries "{\"${shown}\", {${symbol}, ${symbol}_end}},\n")
    math(EXPR index "${index} + 1")
  endforeach()
  set(source ${CMAKE_CURRENT_BINARY_DIR}/${name}.cpp)
  file(CONFIGURE OUTPUT ${source} @ONLY CONTENT [[
#include "base/embedded_file.hpp"
asm(R"(.pushsection .rodata
@assembly@.popsection)");
@declarations@
namespace byway {
std::span<const EmbeddedFile> @name@() {
  static const EmbeddedFile files[] = {@entries@};
  return files;
}
}
]])
  # ccache sees .incbin and always runs the compiler for this source.
  set_source_files_properties(${source} PROPERTIES OBJECT_DEPENDS "${arg_FILES}")
  target_sources(${target} PRIVATE ${source})
endfunction()
