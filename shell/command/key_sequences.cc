#include "shell/command/key_sequences.h"

#include <histedit.h>

#include <cstdio>
#include <cstdlib>
#include <string>

namespace lnf {

// The forms are those of ECMA-48, with the departures of rxvt and the Linux console.
bool IsPartialSequence(std::string_view bytes) {
  // Alt and a key may come as an escape and that key's sequence.
  if (bytes.size() > 1 && bytes[1] == kEscape) bytes.remove_prefix(1);
  if (bytes.size() == 1) return true;
  const char last = bytes.back();
  if (bytes[1] == '[' || bytes[1] == 'O') {
    if (bytes.size() == 2 || bytes == "\033[[") return true;
    const bool is_shifted_key = last == '$' && bytes.find_first_of(";?") == bytes.npos;
    return last >= ' ' && last < '@' && !is_shifted_key;
  }
  // The terminal's answer to a question, which ends in BEL or in ESC \.
  if (bytes[1] == ']') return last != '\a' && !bytes.ends_with("\033\\");
  return false;
}

// libedit has no call that tells, but `bind KEYS` complains of keys that are unbound.
bool IsBound(editline* editor, std::string_view sequence) {
  std::string keys;
  for (const char c : sequence) {
    if (c == '\\' || c == '^') keys += '\\';
    keys += c;
  }
  char* text = nullptr;
  size_t size = 0;
  std::FILE* answer = open_memstream(&text, &size);
  if (answer == nullptr) return false;
  el_set(editor, EL_SETFP, 1, answer);
  el_set(editor, EL_SETFP, 2, answer);
  el_set(editor, EL_BIND, keys.c_str(), nullptr);
  el_set(editor, EL_SETFP, 1, stdout);
  el_set(editor, EL_SETFP, 2, stderr);
  std::fclose(answer);
  const bool bound = std::string_view(text, size).find("Unbound") == std::string_view::npos;
  std::free(text);
  return bound;
}

}  // namespace lnf
