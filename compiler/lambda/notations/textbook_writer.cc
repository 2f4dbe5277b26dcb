#include "compiler/lambda/notations/textbook_writer.h"

#include <algorithm>
#include <utility>

#include "compiler/lambda/notations/textbook_lexer.h"
#include "compiler/lambda/standard_terms.h"

namespace lnf {
namespace {

std::string OrdinalName(uint32_t ordinal) {
  const std::string letter(1, static_cast<char>('a' + ordinal % 26));
  return ordinal < 26 ? letter : letter + std::to_string(ordinal / 26);
}

// Chooses the names of a term's variables, from left to right.
class Namer {
 public:
  Namer(const LambdaTerm& term, Dialect dialect)
      : term_(term),
        dialect_(dialect),
        ends_(term.Ends()),
        next_uses_(term.size(), kNever, term.memory()),
        meanings_(term.memory()),
        scope_(term.memory()),
        depth_names_([this](std::string_view name) { return FindOrAdd(name).second.is_free; },
                     term.memory()) {
    std::pmr::vector<uint32_t> last_uses(term.memory());  // by level
    LambdaDepth walk(term.memory());
    for (uint32_t i = 0; i < term.size(); walk.Pass(term[i++])) {
      if (term[i].kind() == LambdaNode::kLambda) {
        last_uses.resize(walk.depth() + 1);
        last_uses.back() = i;
      } else if (term[i].kind() == LambdaNode::kVariable) {
        next_uses_[std::exchange(last_uses[walk.depth() - 1 - term[i].value()], i)] = i;
      }
    }
    for (uint32_t i = term.size(); i-- > 0;) {
      if (term[i].kind() <= LambdaNode::kVariable) continue;
      Meaning& meaning = FindOrAdd(Constant(term[i])).second;
      next_uses_[i] = std::exchange(meaning, {i, true}).next_use;
    }
  }

  // Of the λ or the leaf at this position.
  std::string NameAt(uint32_t position) {
    const LambdaNode node = term_[position];
    if (dialect_ == Dialect::kDeBruijn && node.kind() <= LambdaNode::kVariable) {
      return node.is_leaf() ? std::to_string(node.value() + 1) : "";
    }
    for (; !scope_.empty() && scope_.back().end <= position; scope_.pop_back()) {
      scope_.back().entry->second.next_use = scope_.back().hidden_use;
    }
    Entry& entry = node.kind() == LambdaNode::kLambda     ? Bind(position)
                   : node.kind() == LambdaNode::kVariable ? *scope_.rbegin()[node.value()].entry
                                                          : FindOrAdd(Constant(node));
    entry.second.next_use = next_uses_[position];
    return std::string(entry.first);
  }

 private:
  static constexpr uint32_t kNever = UINT32_MAX;

  // Of a name, at the present position.
  struct Meaning {
    uint32_t next_use = kNever;
    bool is_free = false;  // somewhere in the term
  };
  using Entry = std::pair<const std::pmr::string, Meaning>;

  struct Binding {
    Entry* entry;
    uint32_t hidden_use, end;
  };

  std::string_view Constant(LambdaNode node) const {
    return node.kind() == LambdaNode::kName ? term_.name(node.value())
                                            : CombinatorName(node.value());
  }

  Entry& FindOrAdd(std::string_view name) {
    return *meanings_.try_emplace(std::pmr::string(name)).first;
  }

  Entry& Bind(uint32_t position) {
    const uint32_t written = term_[position].value(), end = ends_[position];
    std::string name = written == LambdaNode::kNoName ? depth_names_(scope_.size())
                                                      : std::string(term_.name(written));
    while (FindOrAdd(name).second.next_use < end) name += '\'';
    Entry& entry = FindOrAdd(name);
    scope_.push_back({&entry, entry.second.next_use, end});
    return entry;
  }

  const LambdaTerm& term_;
  const Dialect dialect_;
  const std::pmr::vector<uint32_t> ends_;
  std::pmr::vector<uint32_t> next_uses_;  // by position: of the same variable or name
  std::pmr::unordered_map<std::pmr::string, Meaning> meanings_;
  std::pmr::vector<Binding> scope_;
  DepthNames depth_names_;
};

}  // namespace

std::string DepthNames::operator()(uint32_t depth) {
  while (ordinals_.size() <= depth) {
    uint32_t ordinal = ordinals_.empty() ? 0 : ordinals_.back() + 1;
    while (taken_(OrdinalName(ordinal))) ++ordinal;
    ordinals_.push_back(ordinal);
  }
  return OrdinalName(ordinals_[depth]);
}

// Writes what stands before a subterm. `opener` is its bracket, or 0.
void TextbookLayout::Begin(char opener) {
  if (place_ == Place::kBody && style_.dialect != Dialect::kDeBruijn) text_ += '.';
  if (place_ == Place::kArgument && style_.dialect != Dialect::kLetters) text_ += ' ';
  after_name_ &= place_ == Place::kArgument && opener == 0;
  if (opener == 0) return;
  text_ += opener;
  const char closer = opener == '(' ? ')' : ']';
  if (pending_.empty() || pending_.back().bracket != closer) pending_.push_back({closer, 0});
  ++pending_.back().count;
}

void TextbookLayout::Finish() {
  for (; !pending_.empty() && pending_.back().bracket != 0; pending_.pop_back()) {
    text_.append(pending_.back().count, pending_.back().bracket);
    after_name_ = false;
  }
  if (!pending_.empty() && --pending_.back().count == 0) pending_.pop_back();
  place_ = Place::kArgument;
}

void TextbookLayout::Apply(bool marked) {
  Begin(marked ? '[' : place_ == Place::kArgument ? '(' : 0);
  if (pending_.empty() || pending_.back().bracket != 0) pending_.push_back({0, 0});
  ++pending_.back().count;
  place_ = Place::kFunction;
}

void TextbookLayout::Lambda(std::string_view variable) {
  const bool named = style_.dialect != Dialect::kDeBruijn;
  if (place_ != Place::kBody) Begin(place_ == Place::kWhole ? 0 : '(');
  if (place_ != Place::kBody || !named) {
    text_ += style_.ascii ? "\\" : "λ";
  } else if (style_.dialect == Dialect::kWords || WouldJoin(variable)) {
    text_ += ' ';
  }
  if (named) text_ += variable;
  last_ = variable;
  place_ = Place::kBody;
}

void TextbookLayout::Atom(std::string_view spelling, bool marked) {
  Begin(marked ? '[' : 0);
  if (after_name_ && style_.dialect == Dialect::kLetters && WouldJoin(spelling)) text_ += ' ';
  text_ += spelling;
  last_ = spelling;
  after_name_ = true;
  Finish();
}

// Among single letters, a digit or a prime would be read as a suffix, and the last letter of `let`
// or `in` might make that word.
bool TextbookLayout::WouldJoin(std::string_view name) const {
  return StartsWithSuffix(name) || (last_ == "i" && name == "n") || (last_ == "e" && name == "t");
}

void TextbookLayout::Elide() {
  Begin(0);
  text_ += style_.ascii ? "..." : "…";
  for (; !pending_.empty(); pending_.pop_back()) {
    if (pending_.back().bracket != 0) text_.append(pending_.back().count, pending_.back().bracket);
  }
}

std::pmr::string WriteTextbook(const LambdaTerm& term, TextbookStyle style,
                               std::optional<size_t> marked, size_t max_nodes) {
  TextbookLayout layout(style, term.memory());
  Namer namer(term, style.dialect);
  for (uint32_t i = 0; i < term.size(); ++i) {
    if (i >= max_nodes && term[i - 1] != LambdaNode::kApply) {
      layout.Elide();
      break;
    }
    if (term[i].kind() == LambdaNode::kApply) {
      layout.Apply(i == marked);
    } else if (term[i].kind() == LambdaNode::kLambda) {
      layout.Lambda(namer.NameAt(i));
    } else {
      layout.Atom(namer.NameAt(i), i == marked);
    }
  }
  return std::move(layout.text());
}

std::vector<std::string> NodeNames(const LambdaTerm& term, TextbookStyle style, size_t max_nodes) {
  std::vector<std::string> names;
  Namer namer(term, style.dialect);
  for (uint32_t i = 0; i < std::min(term.size(), max_nodes); ++i) {
    names.push_back(term[i] == LambdaNode::kApply ? "" : namer.NameAt(i));
  }
  return names;
}

}  // namespace lnf
