# A project outside ldatrain's build, which knows only the installed package.
cmake_minimum_required(VERSION 3.25)
project(consumer LANGUAGES CXX)

option(ALIAS_ONLY "Use the alias tables alone" OFF)
if(ALIAS_ONLY)
  find_package(ldatrain 0.1 REQUIRED COMPONENTS alias)
else()
  find_package(ldatrain 0.1 REQUIRED)
  add_executable(train train.cpp)
  target_link_libraries(train PRIVATE ldatrain::corpus ldatrain::lda)
endif()

add_executable(draw draw.cpp)
target_link_libraries(draw PRIVATE ldatrain::alias)
