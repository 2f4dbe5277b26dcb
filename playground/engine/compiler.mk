# A term holds a pointer in 64 bits. MEMORY64=2 compiles for such pointers, and then lowers the
# result to the 32-bit WebAssembly that every browser runs.
TARGET := -sMEMORY64=2 -fwasm-exceptions -Wno-experimental

# Emscripten's own driver would take longer to start than most files take to compile.
CLANG := $(shell em-config LLVM_ROOT)/clang $(shell emcc $(TARGET) --cflags) -DNDEBUG

.DELETE_ON_ERROR:
.SILENT:
MAKEFLAGS += --no-builtin-rules --no-print-directory
