#include "stdlib/files/readers/python_dictionary.h"

#include <string>

#include "absl/strings/escaping.h"
#include "runtime/text.h"
#include "stdlib/files/stream/ascii.h"

namespace lnf::graph {
namespace {

// Takes the text up to the first `end` that is outside all quotes and brackets, and that too.
std::string_view TakeUpTo(char end, std::string_view& text) {
  size_t at = 0;
  char quote = 0;
  for (ptrdiff_t depth = 0; at < text.size(); ++at) {
    const char c = text[at];
    if (quote != 0) {
      if (c == quote) quote = 0;
      if (c == '\\' && at + 1 < text.size()) ++at;
    } else if (c == '\'' || c == '"') {
      quote = c;
    } else if (c == end && depth == 0) {
      break;
    } else {
      depth += c == '(' || c == '[' || c == '{' ? 1 : c == ')' || c == ']' || c == '}' ? -1 : 0;
    }
  }
  const std::string_view taken = ascii::Trim(text.substr(0, at));
  text.remove_prefix(std::min(at + 1, text.size()));
  return taken;
}

bool IsQuoted(std::string_view text) {
  return text.size() > 1 && (text[0] == '\'' || text[0] == '"') && text.back() == text[0];
}

std::string_view Unquote(std::string_view text, std::string& unescaped) {
  // NumPy's numbers are written as np.float64(2.5).
  if (text.starts_with("np.") && text.ends_with(')')) {
    text.remove_suffix(1);
    text.remove_prefix(text.find('(') + 1);
  }
  if (!IsQuoted(text)) return text == "None" ? "" : text;
  text = text.substr(1, text.size() - 2);
  const bool has_escapes = text.find('\\') != text.npos;
  return has_escapes && absl::CUnescape(std::string(text), &unescaped) && IsValidUtf8(unescaped)
             ? unescaped
             : text;
}

}  // namespace

bool ReadPythonDictionary(std::string_view text,
                          absl::FunctionRef<void(std::string_view, std::string_view)> visit) {
  text = ascii::Trim(text);
  if (!text.starts_with('{') || !text.ends_with('}')) return false;
  text = text.substr(1, text.size() - 2);
  std::string key_text, value_text;
  while (!text.empty()) {
    const std::string_view key = TakeUpTo(':', text), value = TakeUpTo(',', text);
    if (!IsQuoted(key) || value.empty()) return false;
    visit(Unquote(key, key_text), Unquote(value, value_text));
  }
  return true;
}

}  // namespace lnf::graph
