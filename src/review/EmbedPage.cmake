# Writes OUTPUT, a source file that holds the text of each of FILES.
set(source "#include \"review/page_files.h\"\n\n")
string(APPEND source "std::string_view dormouse::review::page_file(std::string_view name) {\n")
foreach(path ${FILES})
  cmake_path(GET path FILENAME name)
  file(READ ${path} text)
  string(APPEND source "  if (name == \"${name}\") return R\"page(${text})page\";\n")
endforeach()
file(WRITE ${OUTPUT} "${source}  return {};\n}\n")
