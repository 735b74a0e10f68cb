ldatrain_program(exact-reference exact_reference.cpp)
