#include "compiler/printer/print_buffer.h"

#include <algorithm>
#include <charconv>
#include <utility>

namespace lnf {
namespace {

// Infinite data inside a function has to stream too, so the search for cycles starts afresh after
// this much text without one.
constexpr size_t kMaxHeldBytes = 1 << 20;

// A name can be chosen only when all free variables are known. Until then the text holds its number
// between two of these, which UTF-8 never uses.
constexpr char kNameMark = '\xff';

std::string Placeholder(size_t name) { return kNameMark + std::to_string(name) + kNameMark; }

}  // namespace

std::string VariableName(size_t number) {
  std::string letters;
  for (++number; number > 0; number = (number - 1) / 26) {
    letters.insert(letters.begin(), static_cast<char>('A' + (number - 1) % 26));
  }
  return "?" + letters;
}

bool PrintBuffer::Enter(Term node, Place place, size_t level) {
  if (definitions_.empty() && text_.size() - ready() > kMaxHeldBytes) Forget();
  const size_t number = nodes_.Insert(node);
  visits_.resize(nodes_.size());
  Visit& visit = visits_[number];
  if (visit.open && visit.name == kUnnamed) {
    visit.name = definitions_.size();
    definitions_.emplace_back();
  }
  if (visit.name != kUnnamed) {
    if (place == Place::kCell) Append(dot());
    Append(Placeholder(visit.name));
    return false;
  }
  visit.open = true;
  open_.push_back({number, text_.size(), level, place});
  return true;
}

// Removes the node's text, and returns it as it would be written alone.
std::string PrintBuffer::Cut(const OpenNode& node) {
  std::string text = text_.substr(node.start);
  text_.resize(node.start);
  if (node.place == Place::kCell) return "[" + text.substr(1) + "]";
  if (IsOperand(node.place) && text.starts_with('(') && text.ends_with(')')) {
    return text.substr(1, text.size() - 2);
  }
  return text;
}

void PrintBuffer::Leave() {
  const OpenNode node = open_.back();
  open_.pop_back();
  visits_[node.number].open = false;
  const size_t name = visits_[node.number].name;
  const bool closes_scope = open_.empty() && !definitions_.empty();
  if (name != kUnnamed || closes_scope) {
    std::string text = Cut(node);
    if (name != kUnnamed) {
      definition_bytes_ += text.size();
      definitions_[name] = std::exchange(text, Placeholder(name));
    }
    if (closes_scope) {
      for (size_t i = 0; i < definitions_.size(); ++i) {
        text += (i == 0 ? " whererec " : " & ") + Placeholder(i) + " = " + definitions_[i];
      }
      if (node.place != Place::kTop) text = "(" + text + ")";
    }
    if (node.place == Place::kCell) text_ += dot();
    text_ += text;
  }
  if (closes_scope) SpellNames(node.start);
  if (open_.empty()) Forget();
}

void PrintBuffer::SpellNames(size_t start) {
  std::sort(variables_.begin(), variables_.end());
  std::vector<std::string> names;
  for (size_t i = 0; names.size() < definitions_.size(); ++i) {
    std::string name = VariableName(i);
    if (!std::binary_search(variables_.begin(), variables_.end(), name)) {
      names.push_back(std::move(name));
    }
  }
  const std::string text = text_.substr(start);
  text_.resize(start);
  for (size_t i = 0; i < text.size(); ++i) {
    if (text[i] != kNameMark) {
      text_ += text[i];
      continue;
    }
    size_t name = 0;
    i = std::from_chars(&text[i + 1], text.data() + text.size(), name).ptr - text.data();
    text_ += names[name];
  }
}

void PrintBuffer::NoteVariable(std::string_view name) {
  if (holding() && (variables_.empty() || variables_.back() != name)) variables_.push_back(name);
}

void PrintBuffer::Release() {
  if (holding()) SpellNames(ready());
  Forget();
}

void PrintBuffer::Forget() {
  nodes_ = NodeIndex();
  visits_.clear();
  open_.clear();
  definitions_.clear();
  definition_bytes_ = 0;
  variables_.clear();
}

std::string PrintBuffer::Take() {
  if (!holding()) return std::exchange(text_, {});
  const size_t count = ready();
  if (count == 0) return {};
  std::string text = text_.substr(0, count);
  text_.erase(0, count);
  for (OpenNode& node : open_) node.start -= count;
  return text;
}

size_t PrintBuffer::Bytes() const {
  return text_.capacity() + definition_bytes_ + nodes_.Bytes() +
         visits_.capacity() * sizeof(Visit) + open_.capacity() * sizeof(OpenNode) +
         variables_.capacity() * sizeof(std::string_view);
}

}  // namespace lnf
