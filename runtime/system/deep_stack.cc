#include "runtime/system/deep_stack.h"

#include <pthread.h>

#include <cstddef>
#include <exception>
#include <new>

namespace lnf {
namespace {

constexpr int kOrdinaryNesting = 48;

// Enough for the padded frames of a sanitizer build. Pages that are not touched cost nothing.
constexpr size_t kBytesPerLevel = size_t{16} << 10;
constexpr size_t kSpareBytes = size_t{1} << 20;

struct Call {
  absl::FunctionRef<void()> pass;
  std::exception_ptr exception;
};

void* Run(void* argument) {
  Call& call = *static_cast<Call*>(argument);
  try {
    call.pass();
  } catch (...) {
    call.exception = std::current_exception();
  }
  return nullptr;
}

}  // namespace

void WithStackFor(int nesting, absl::FunctionRef<void()> pass) {
  if (nesting <= kOrdinaryNesting) return pass();
  Call call{pass, nullptr};
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, kSpareBytes + kBytesPerLevel * nesting);
  pthread_t thread;
  const int error = pthread_create(&thread, &attributes, Run, &call);
  pthread_attr_destroy(&attributes);
  if (error != 0) throw std::bad_alloc();
  pthread_join(thread, nullptr);
  if (call.exception) std::rethrow_exception(call.exception);
}

}  // namespace lnf
