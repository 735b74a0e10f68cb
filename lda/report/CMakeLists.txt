# Sets `name` to a whole page: frame.html around `name`.html, with the style and the scripts in it.
function(ldatrain_page name title)
  list(TRANSFORM ARGN PREPEND page/ OUTPUT_VARIABLE scripts)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS
    page/frame.html page/style.css page/${name}.html ${scripts})
  file(READ page/frame.html frame)
  file(READ page/style.css style)
  file(READ page/${name}.html body)
  set(script "")
  foreach(file IN LISTS scripts)
    file(READ ${file} text)
    string(APPEND script "${text}\n")
  endforeach()
  string(CONFIGURE "${frame}" page @ONLY)
  set(${name} "${page}" PARENT_SCOPE)
endfunction()

ldatrain_page(report "Topic model" dom.js downloads.js charts.js layout.js map.js groups.js
  wording.js figures.js reading.js names.js detail.js report.js)
ldatrain_page(comparison "Numbers of topics compared" dom.js downloads.js charts.js tree.js
  comparison.js)
configure_file(pages.cpp.in pages.cpp @ONLY)

target_sources(ldatrain_lda PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/pages.cpp)
set_source_files_properties(${CMAKE_CURRENT_BINARY_DIR}/pages.cpp TARGET_DIRECTORY ldatrain_lda
  PROPERTIES COMPILE_OPTIONS -Wno-overlength-strings)
