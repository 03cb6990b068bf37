/* Puts a text file of the source tree into the program, as a NUL-terminated string, so that an installed
   program needs nothing beside it. The Makefile must name the file as a prerequisite of the object. */
#pragma once

#define EMBED(name, path)                                                                                    \
  __asm__(".pushsection .rodata\n" #name ":\n.incbin \"" path "\"\n.byte 0\n.popsection");                   \
  extern const char name[] __attribute__((visibility("hidden")))
