# Builds $(OUT)/lnf.js and $(OUT)/lnf.wasm, from the top of the checkout. tools/build-playground runs
# it, with the sources of the command in $(OUT)/sources, and the folder of libraries.mk in $(LIBRARIES).

HERE := playground/engine
include $(HERE)/compiler.mk

# Files of this folder stand in for these.
REPLACED := runtime/system/child_process.cc runtime/system/deep_stack.cc $(wildcard stdlib/files/*.cc) \
  stdlib/files/readers/% reducer/fuse/emit/% reducer/fuse/lower/% stdlib/logic/native/%
SOURCES := $(filter-out $(REPLACED) %_test.cc,$(file <$(OUT)/sources)) $(wildcard $(HERE)/*.cc)
OBJECTS := $(SOURCES:%=$(OUT)/%.o)

COMPILE := $(CLANG) -std=c++20 -O2 -fno-unroll-loops -iquote . -iquote $(OUT)/generated -isystem $(LIBRARIES)/include
EXPORTS := main $(shell grep -o '\bPlayground[A-Z][A-Za-z]*' $(HERE)/bridge.cc)

# Binaryen would put the inner loop inside its one caller, where it runs more slowly.
$(OUT)/lnf.js: $(OBJECTS) $(LIBRARIES)/libraries.a $(HERE)/imports.js $(HERE)/engine.mk $(OUT)/sources
	printf '_%s\n' $(EXPORTS) >$(OUT)/exports
	em++ $(TARGET) -O2 $(OBJECTS) $(LIBRARIES)/libraries.a -o $@ \
	  --js-library $(HERE)/imports.js -Wl,--wrap=clock_gettime,--stack-first \
	  -sBINARYEN_EXTRA_PASSES=--one-caller-inline-max-function-size=100 \
	  -sMODULARIZE -sEXPORT_NAME=loadEngine -sENVIRONMENT=worker,node -sINVOKE_RUN=0 \
	  -sAUTO_NATIVE_LIBRARIES=0 -sDYNAMIC_EXECUTION=0 -sEXPORTED_FUNCTIONS=@$(OUT)/exports \
	  -sEXPORTED_RUNTIME_METHODS=callMain,ccall,connect,FS \
	  -sSTACK_SIZE=64MB -sINITIAL_MEMORY=96MB -sALLOW_MEMORY_GROWTH -sMAXIMUM_MEMORY=2GB

# Reading headers would be most of the work, so all that several sources include are read only once.
COMMON := $(shell grep -sh '^.include ".*"$$' $(SOURCES) | cut -d'"' -f2 | sort | uniq -c | \
  awk '$$1 >= 4 { print $$2 }')

$(OUT)/common.pch: $(HERE)/precompiled.h $(HERE)/compiler.mk
	printf '#include "%s"\n' $< $(COMMON) >$(OUT)/common.h
	$(COMPILE) -fpch-instantiate-templates -MMD -MP -x c++-header $(OUT)/common.h -o $@

# A source's private name may clash with one of a header that it does not include itself.
$(OUT)/%.cc.o: %.cc $(OUT)/common.pch
	mkdir -p $(@D)
	$(COMPILE) -include-pch $(OUT)/common.pch -MMD -MP -c $< -o $@ 2>/dev/null || \
	  $(COMPILE) -include $(HERE)/precompiled.h -MMD -MP -c $< -o $@

vpath %.cc $(OUT)/generated
-include $(OBJECTS:.o=.d) $(OUT)/common.d
