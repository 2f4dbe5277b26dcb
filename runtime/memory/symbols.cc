#include "runtime/memory/symbols.h"

#include <deque>
#include <utility>

#include "runtime/memory/hash_table.h"
#include "runtime/out_of_memory.h"

namespace lnf {

struct Symbols::Index {
  std::deque<std::string> names;
  HashMap<std::string_view, SymbolId> constructors;
  HashMap<std::pair<std::string_view, std::string_view>, SymbolId> functors;
};

Symbols::Symbols() : index_(std::make_unique<Index>()) {
#define LNF_NAME(id, name) name,
  for (const std::string_view name : {LNF_KNOWN_CONSTRUCTORS(LNF_NAME)}) {
    const SymbolId id = Append(name, Role::kConstructor);
    if (id != known::kApplied) index_->constructors[name] = id;
  }
  for (const std::string_view name : {LNF_KNOWN_FUNCTORS(LNF_NAME)}) {
    index_->functors[{"", name}] = Append(name, Role::kFunctor);
  }
#undef LNF_NAME
  for (uint32_t n = 1; n <= known::kMaxWaited; ++n) {
    Add("%WAIT" + std::to_string(n), Role::kFunctor, n + 1);
  }
}

Symbols::~Symbols() = default;

SymbolId Symbols::Append(std::string_view name, Role role) {
  if (symbols_.size() > Node::kMaxId) throw OutOfMemory("there are more than 8,388,608 symbols");
  symbols_.push_back({.name = name, .role = role});
  return static_cast<SymbolId>(symbols_.size() - 1);
}

SymbolId Symbols::Intern(std::string_view name) {
  if (const auto found = index_->constructors.find(name); found != index_->constructors.end()) {
    return found->second;
  }
  const SymbolId id = Add(name, Role::kConstructor);
  index_->constructors[symbols_[id].name] = id;
  return id;
}

SymbolId Symbols::Add(std::string_view name, Role role, uint32_t arity) {
  const SymbolId id = Append(index_->names.emplace_back(name), role);
  symbols_[id].arity = arity;
  return id;
}

SymbolId Symbols::AddFunctor(std::string_view library, std::string_view name, uint32_t arity,
                             const Functor* functor) {
  const Term existing = FindFunctor(library, name);
  const SymbolId id = existing ? existing.symbol() : Add(name, Role::kFunctor);
  if (!existing) {
    if (!library.empty()) library = symbols_[Intern(library)].name;
    index_->functors[{library, symbols_[id].name}] = id;
  }
  symbols_[id].arity = arity;
  symbols_[id].functor = functor;
  return id;
}

Term Symbols::FindFunctor(std::string_view library, std::string_view name) const {
  const auto found = index_->functors.find(std::pair(library, name));
  return found == index_->functors.end() ? Term() : Term::Symbol(found->second);
}

void Symbols::Link(SymbolId id, std::unique_ptr<Definition> definition) {
  std::unique_ptr<Definition>& current = symbols_[id].definition;
  if (current != nullptr && current->fused) ++fused_changes_;
  current = std::move(definition);
}

}  // namespace lnf
