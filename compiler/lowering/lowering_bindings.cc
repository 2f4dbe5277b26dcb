// The three forms of `where`. Variables are told apart by number by now, so `where` and `where*`
// are lowered alike.
//
// A binding is *packed* into one value: that of its only used variable, or a tuple of all of them.
// Its pattern is matched when that value is needed.
#include <algorithm>

#include "compiler/lowering/components.h"
#include "compiler/lowering/lowering.h"

namespace lnf {
namespace {

std::vector<const Syntax*> UsedVariables(const Syntax& binding) {
  std::vector<const Syntax*> variables;
  for (const PatternNode& node : Flatten(binding.children().first(1))) {
    if (node.binds()) variables.push_back(node.leaf);
  }
  return variables;
}

// For each binding, those whose variables its right side uses.
std::vector<std::vector<uint32_t>> Needs(std::span<const Syntax> bindings) {
  std::vector<std::pair<uint32_t, uint32_t>>
      binding_of;  // sorted, as variables are numbered in order
  for (uint32_t i = 0; i < bindings.size(); ++i) {
    for (const Syntax* variable : UsedVariables(bindings[i])) {
      binding_of.emplace_back(variable->variable(), i);
    }
  }
  std::vector<std::vector<uint32_t>> needs(bindings.size());
  for (uint32_t i = 0; i < bindings.size(); ++i) {
    for (std::vector<const Syntax*> pending = {&bindings[i][1]}; !pending.empty();) {
      const Syntax& node = *pending.back();
      pending.pop_back();
      for (const Syntax& child : node.children()) pending.push_back(&child);
      if (node.kind() != Syntax::kVariable) continue;
      const auto found = std::ranges::lower_bound(binding_of, std::pair(node.variable(), 0U));
      if (found != binding_of.end() && found->first == node.variable()) {
        needs[i].push_back(found->second);
      }
    }
  }
  return needs;
}

}  // namespace

Core Desugarer::LowerWhere(const Syntax& where) {
  Lets lets;
  for (size_t i = where.size() - 1; i > 0; --i) {
    if (where[i].kind() == Syntax::kRecursive) {
      BindRecursively(where[i].children(), lets);
    } else if (where[i].kind() == Syntax::kParallel && where[i].size() > kMaxSeparate) {
      BindTogether(where[i].children(), lets);
    } else {
      for (const Syntax& binding : where[i].children()) Bind(binding, lets);
    }
  }
  return Close(lets, Lower(where[0]));
}

void Desugarer::Bind(const Syntax& binding, Lets& lets) {
  const std::vector<const Syntax*> variables = UsedVariables(binding);
  if (variables.empty()) return;
  const Core packed = Pack(binding);
  const bool used_once = variables.size() == 1 && variables[0]->uses() == Syntax::kOnce;
  Unpack(binding, used_once ? packed : Share(packed, lets));
  if (variables.size() == 1 || variables.size() > kMaxSeparate) return;
  // A selection that exists from the start can be resolved by the collector, and then does not keep
  // the other fields alive.
  for (const Syntax* variable : variables) Mean(*variable, Share(Lower(*variable), lets));
}

void Desugarer::BindTogether(std::span<const Syntax> bindings, Lets& lets) {
  std::vector<Core> values;
  for (const Syntax& binding : bindings) values.push_back(Pack(binding));
  const Core whole = Share(Tuple(values), lets);
  for (size_t i = 0; i < bindings.size(); ++i) Unpack(bindings[i], Select(i, whole));
}

void Desugarer::BindRecursively(std::span<const Syntax> bindings, Lets& lets) {
  const std::vector<std::vector<uint32_t>> needs = Needs(bindings);
  for (const std::vector<uint32_t>& component : StrongComponents(needs)) {
    const uint32_t first = component[0];
    if (component.size() == 1 && std::ranges::count(needs[first], first) == 0) {
      Bind(bindings[first], lets);
      continue;
    }
    std::vector<const Syntax*> cycle;
    for (const uint32_t member : component) cycle.push_back(&bindings[member]);
    BindCycle(cycle, lets);
  }
}

// Y (λ self. packed), or for several bindings Y (λ self. TUPLE packed...)
void Desugarer::BindCycle(std::span<const Syntax* const> bindings, Lets& lets) {
  const bool alone = bindings.size() == 1;
  const auto unpack = [&](size_t i, Core whole) {
    Unpack(*bindings[i], alone ? whole : Select(i, whole));
  };
  const Core self = core_.Variable();
  for (size_t i = 0; i < bindings.size(); ++i) unpack(i, self);
  Core whole = core_.Known(known::kTuple);
  for (size_t i = 0; i < bindings.size(); ++i) {
    const Core packed = Pack(*bindings[i]);
    unpack(i, self);  // Matching gave its variables other meanings.
    whole = alone ? packed : core_.Apply(whole, packed);
  }
  whole = Share(core_.Apply(known::kY, {core_.Abstract(self, whole)}), lets);
  for (size_t i = 0; i < bindings.size(); ++i) unpack(i, whole);
}

Core Desugarer::Pack(const Syntax& binding) {
  // The value appears once: as the subject of the first test, or as the only variable.
  const Core value = Lower(binding[1]);
  const Tests tests = Match(binding.children().first(1), {&value, 1});
  std::vector<Core> fields;
  for (const Syntax* variable : UsedVariables(binding)) fields.push_back(Lower(*variable));
  return Guard(tests, fields.size() == 1 ? fields[0] : Tuple(fields));
}

void Desugarer::Unpack(const Syntax& binding, Core packed) {
  const std::vector<const Syntax*> variables = UsedVariables(binding);
  for (size_t i = 0; i < variables.size(); ++i) {
    Mean(*variables[i], variables.size() == 1 ? packed : Select(i, packed));
  }
}

Core Desugarer::Tuple(std::span<const Core> fields) {
  Core tuple = core_.Known(known::kTuple);
  for (const Core field : fields) tuple = core_.Apply(tuple, field);
  return tuple;
}

Core Desugarer::Select(size_t index, Core tuple) {
  return core_.Apply(known::kArg, {core_.Integer(static_cast<int64_t>(index) + 1), tuple});
}

Core Desugarer::Share(Core value, Lets& lets) {
  if (core_.IsLeaf(value)) return value;
  return lets.emplace_back(core_.Variable(), value).first;
}

// (λ variable. body) value
Core Desugarer::Close(const Lets& lets, Core body) {
  for (auto let = lets.rbegin(); let != lets.rend(); ++let) {
    const Core function = core_.Abstract(let->first, body);
    body = function == core_.Known(known::kI) ? let->second : core_.Apply(function, let->second);
  }
  return body;
}

}  // namespace lnf
