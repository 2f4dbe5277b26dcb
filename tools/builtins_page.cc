// Prints docs/builtins.md from the functors' records and the prelude's comments.
#include <algorithm>
#include <cstdio>
#include <string>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_split.h"
#include "stdlib/sources.h"
#include "stdlib/stdlib.h"

namespace lnf {
namespace {

constexpr std::string_view kIntroduction = R"(# Built-in names

Every name on this page is always visible; a definition of your own hides it for your code only.
Any other symbol is a constructor, until `:use` opens a library that defines it. `:doc NAME` shows
an entry at the prompt.

A call that fits no rule is stuck, as is arithmetic that gives an infinity or a NaN.

This page is generated: `bazel run //tools:builtins_page > docs/builtins.md`.
)";

// "NormalForm" becomes "Normal form".
std::string Words(std::string_view name) {
  std::string words(name.substr(0, 1));
  for (const char c : name.substr(1)) {
    if (absl::ascii_isupper(c)) words += ' ';
    words += absl::ascii_tolower(c);
  }
  return words;
}

void AddSection(std::string_view title, const std::string& rules, std::string& page) {
  if (!rules.empty()) page += "\n## " + std::string(title) + "\n\n```\n" + rules + "```\n";
}

std::string_view PreludeSource() {
  return std::ranges::find(EmbeddedSources(), "prelude.lnf", &EmbeddedFile::name)->text;
}

std::string Page() {
  std::string page(kIntroduction);
  for (const NamedFamily& family : Families()) {
    std::string rules;
    for (const Functor& functor : family.functors()) {
      if (!functor.library.empty() || functor.name.starts_with('%')) continue;
      rules += std::string(functor.rules) + '\n';
    }
    AddSection(Words(family.name) + " functors", rules, page);
  }
  std::string rules;
  for (const absl::string_view line : absl::StrSplit(std::string(PreludeSource()), '\n')) {
    if (absl::StartsWith(line, ";;; ")) rules += std::string(line.substr(4)) + '\n';
  }
  AddSection("The prelude", rules, page);
  return page;
}

}  // namespace
}  // namespace lnf

int main() { return std::fputs(lnf::Page().c_str(), stdout) < 0 ? 1 : 0; }
