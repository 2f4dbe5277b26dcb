#include "compiler/abstraction/closures.h"

#include <algorithm>
#include <array>
#include <cassert>
#include <string_view>
#include <utility>

#include "runtime/memory/build.h"

namespace lnf {
namespace {

// The fields of a frame, from 1.
constexpr uint32_t kLinkField = 1, kJumpField = 2, kFirstVariableField = 3;
// The slot in which a wide function has its frame.
constexpr Postfix kFrame(Postfix::kVariable, 0);

}  // namespace

ClosureConverter::ClosureConverter(Heap& heap, Memory memory)
    : heap_(heap),
      core_(heap),
      functions_(memory),
      code_(memory),
      last_users_(memory),
      flat_(memory),
      operands_(memory),
      bodies_(memory) {}

std::span<const Postfix> ClosureConverter::CodeOf(const Function& function) const {
  return std::span(code_).subspan(function.code_begin, function.code_end - function.code_begin);
}

uint32_t ClosureConverter::Add(std::span<const Postfix> code, std::span<const uint32_t> parameters,
                               uint32_t base, uint32_t first_inner) {
  assert(parameters.size() <= kMaxParameters);
  for (const Postfix instruction : code) {
    if (instruction.kind() == Postfix::kFunction) functions_[instruction.value()].parent = size();
  }
  const auto begin = static_cast<uint32_t>(code_.size());
  code_.insert(code_.end(), code.begin(), code.end());
  functions_.push_back(
      {.code_begin = begin,
       .code_end = static_cast<uint32_t>(code_.size()),
       .base = base,
       .first_inner = first_inner,
       .parameter_count = static_cast<uint32_t>(parameters.size()),
       .variables = {parameters.begin(), parameters.end(), code_.get_allocator()}});
  return size() - 1;
}

Term ClosureConverter::Finish() {
  const uint32_t first = functions_.back().first_inner;
  for (uint32_t number = first; number < size(); ++number) {
    for (const Postfix instruction : CodeOf(functions_[number])) {
      if (instruction.kind() == Postfix::kVariable) Capture(number, instruction.value());
    }
  }
  for (uint32_t number = size(); number-- > first;) Link(number);
  for (uint32_t number = first; number < size(); ++number) Compile(number);
  const Term graph = functions_.back().body;
  code_.resize(functions_[first].code_begin, Postfix::kApply);
  functions_.erase(functions_.begin() + first, functions_.end());
  return graph;
}

// Each function from the user out to the variable's own captures it. One that has it already has
// passed it on, and wide ones are skipped, so all the walks together take linear time.
void ClosureConverter::Capture(uint32_t user, uint32_t level) {
  if (level >= last_users_.size()) last_users_.resize(level + 1);
  for (uint32_t number = NarrowFrom(user); level < functions_[number].base;) {
    Function& function = functions_[number];
    std::pmr::vector<uint32_t>& variables = function.variables;
    if (std::ranges::find(variables, level) != variables.end()) return;
    const auto end_of_captures = variables.end() - function.parameter_count;
    if (function.captures() < kMaxCaptures) {
      variables.insert(end_of_captures, level);
    } else {
      variables.erase(variables.begin(), end_of_captures);
      function.wide = true;
      function.shortcut = function.parent;
    }
    number = NarrowFrom(function.parent);
  }
}

uint32_t ClosureConverter::NarrowFrom(uint32_t number) {
  uint32_t narrow = number;
  while (functions_[narrow].wide) narrow = functions_[narrow].shortcut;
  while (number != narrow) number = std::exchange(functions_[number].shortcut, narrow);
  return narrow;
}

void ClosureConverter::Link(uint32_t number) {
  Function& function = functions_[number];
  function.jump = number;
  if (!function.wide) return;
  const Function& parent = functions_[function.parent];
  const Function& near = functions_[parent.jump];
  const bool doubles =
      parent.wide && parent.links - near.links == near.links - functions_[near.jump].links;
  function.links = parent.links + 1;
  function.jump = doubles ? near.jump : function.parent;
}

void ClosureConverter::Compile(uint32_t number) {
  Function& function = functions_[number];
  ++compiled_;
  flat_.clear();
  for (const Postfix instruction : CodeOf(function)) {
    if (instruction.kind() == Postfix::kVariable) {
      last_users_[instruction.value()] = compiled_;
      AddVariable(function, instruction.value());
    } else if (instruction.kind() == Postfix::kFunction) {
      AddClosure(function, functions_[instruction.value()]);
    } else {
      flat_.push_back(instruction);
    }
  }
  function.body =
      Abstract(function.variables.size() + (function.wide ? 1 : 0), function.parameter_count > 0);
  if (!function.wide) return;
  // A frame leaves out what its function does not need, so as not to keep that alive.
  const uint64_t first_within = compiled_ - (number - function.first_inner);
  const std::pmr::vector<uint32_t>& outer = functions_[function.parent].variables;
  for (size_t i = 0; i < outer.size(); ++i) {
    if (outer[i] < last_users_.size() && last_users_[outer[i]] >= first_within) {
      function.needed |= uint64_t{1} << i;
    }
  }
}

void ClosureConverter::AddVariable(const Function& function, uint32_t level) {
  const auto slot_in = [level](const Function& owner) {
    return static_cast<uint32_t>(std::ranges::find(owner.variables, level) -
                                 owner.variables.begin());
  };
  const auto lacks = [level](const Function& other) { return other.wide && level < other.base; };
  if (!lacks(function)) {
    flat_.emplace_back(Postfix::kVariable, slot_in(function) + (function.wide ? 1 : 0));
    return;
  }
  std::vector<uint32_t> path;
  const Function* owner = &functions_[function.parent];
  while (lacks(*owner)) {
    const bool jumps = level < functions_[owner->jump].base;
    path.push_back(jumps ? kJumpField : kLinkField);
    owner = &functions_[jumps ? owner->jump : owner->parent];
  }
  path.push_back(kFirstVariableField + slot_in(*owner));
  AddFieldOfFrame(path);
}

// … ARG path[1] (ARG path[0] frame)
void ClosureConverter::AddFieldOfFrame(std::span<const uint32_t> path) {
  for (size_t i = path.size(); i-- > 0;) {
    flat_.insert(flat_.end(),
                 {Postfix(Atom(known::kArg)), Postfix(Term::Small(path[i])), Postfix::kApply});
  }
  flat_.push_back(kFrame);
  flat_.insert(flat_.end(), path.size(), Postfix::kApply);
}

void ClosureConverter::AddClosure(const Function& function, const Function& inner) {
  flat_.emplace_back(inner.body);
  if (inner.wide) {
    AddFrame(function, inner.needed);
    flat_.emplace_back(Postfix::kApply);
  }
  for (const uint32_t level : std::span(inner.variables).first(inner.captures())) {
    AddVariable(function, level);
    flat_.emplace_back(Postfix::kApply);
  }
}

void ClosureConverter::AddFrame(const Function& function, uint64_t needed) {
  const auto add_field = [&](Postfix field) {
    flat_.insert(flat_.end(), {field, Postfix::kApply});
  };
  const Postfix link = function.wide ? kFrame : Postfix(kNil);
  flat_.emplace_back(Atom(known::kTuple));
  add_field(link);
  if (function.wide && function.jump != function.parent) {
    AddFieldOfFrame(std::array{kJumpField, kJumpField});
    flat_.emplace_back(Postfix::kApply);
  } else {
    add_field(link);
  }
  for (uint32_t slot = function.wide ? 1 : 0; needed != 0; ++slot, needed >>= 1) {
    add_field((needed & 1) != 0 ? Postfix(Postfix::kVariable, slot) : Postfix(kNil));
  }
}

Term ClosureConverter::Constructor(size_t fields, size_t parameters, size_t head) {
  flat_.assign({Postfix(Postfix::kVariable, fields + head)});
  for (uint32_t slot = 0; slot < fields; ++slot) {
    flat_.insert(flat_.end(), {Postfix(Postfix::kVariable, slot), Postfix::kApply});
  }
  return Abstract(fields + parameters, /*waits=*/true);
}

Term ClosureConverter::Abstract(uint32_t slots, bool waits) {
  flat_.emplace_back(Postfix::kLet, 2 * slots + (waits ? 1 : 0));
  const std::string_view key(reinterpret_cast<const char*>(flat_.data()),
                             flat_.size() * sizeof(Postfix));
  if (const auto found = bodies_.find(key); found != bodies_.end()) return found->second;
  const Term graph = BuildFlat(std::span(flat_).first(flat_.size() - 1), slots, waits);
  // Two equal calls stay apart, since one that has been reduced may hold a great deal.
  if (slots > 0 || graph.IsReduced()) bodies_.emplace(key, graph);
  return graph;
}

Term ClosureConverter::BuildFlat(std::span<const Postfix> code, uint32_t slots, bool waits) {
  core_.Clear();
  std::array<Core, known::kMaxWaited> variables{};
  for (uint32_t slot = 0; slot < slots; ++slot) variables[slot] = core_.Variable();
  operands_.clear();
  for (const Postfix instruction : code) {
    if (instruction.kind() == Postfix::kVariable) {
      operands_.push_back(variables[instruction.value()]);
    } else if (instruction.kind() == Postfix::kConstant) {
      operands_.push_back(core_.Leaf(instruction.constant()));
    } else {
      Core top = operands_.back();
      operands_.pop_back();
      const size_t first = operands_.size() - std::max<size_t>(1, instruction.value());
      for (const Core below : std::span(operands_).subspan(first)) {
        top =
            instruction.kind() == Postfix::kLet ? core_.Apply(top, below) : core_.Apply(below, top);
      }
      operands_.resize(first);
      operands_.push_back(top);
    }
  }
  const Term body =
      core_.Build(core_.Abstract(std::span(variables).first(slots), operands_.back()));
  // I, K and K I wait for just the right number of arguments themselves.
  const bool selects = code.size() == 1 && code[0].kind() == Postfix::kVariable && slots <= 2;
  return waits && !selects ? Apply(heap_, Term::Symbol(known::Wait(slots)), {body}) : body;
}

}  // namespace lnf
