// File names that are not UTF-8.
#pragma once

#include <string>
#include <string_view>

#include "reducer/machine.h"
#include "runtime/text.h"

namespace lnf {

// The path to give the system for a string. A string is UTF-8, so ARGUMENTS decodes an argument
// that is not; that string then names the file which the argument named.
inline std::string SystemPath(const Host& host, std::string_view path) {
  const std::string* raw = nullptr;
  for (const std::string& argument : host.arguments) {
    if (argument == path) return argument;
    if (raw == nullptr && !IsValidUtf8(argument) && DecodeText(argument) == path) raw = &argument;
  }
  return raw != nullptr ? *raw : std::string(path);
}

}  // namespace lnf
