// Makes the assembler write every aligned AVX move of a source file in its
// unaligned form, which is as fast.
//
// GCC for Windows spills 256-bit registers with aligned moves, to a stack that
// it aligns to 128 bits only (its bug 54412). No other instruction that it uses
// on the stack needs alignment. The assembler has a flag for this, but R CMD
// check objects to it. tools/test-cpp.sh checks the machine code.
#pragma once

asm(R"(
.macro vmovaps operands:vararg
  vmovups \operands
.endm
.macro vmovapd operands:vararg
  vmovupd \operands
.endm
.macro vmovdqa operands:vararg
  vmovdqu \operands
.endm
.macro vmovdqa32 operands:vararg
  vmovdqu32 \operands
.endm
.macro vmovdqa64 operands:vararg
  vmovdqu64 \operands
.endm
)");
