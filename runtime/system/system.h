// Include the header that you need instead.
#pragma once

#include "runtime/system/available_memory.h"
#include "runtime/system/input_file.h"
#include "runtime/system/paths.h"
