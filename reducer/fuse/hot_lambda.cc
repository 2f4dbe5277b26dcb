#include "reducer/fuse/hot_lambda.h"

#include <functional>
#include <unordered_map>

#include "runtime/build.h"

namespace lnf::fuse {
namespace {

constexpr int kMaxDepth = 100;
constexpr size_t kMaxNodes = 1000;
// Stands for a part that is no literal, or differs between the instances of a function.
constexpr uint64_t kVaries = 0;

class Importer {
 public:
  // `is_fixed` is asked of each part that could be captured, in turn. A literal goes by its bits.
  Importer(Unit& unit, std::function<bool(uint64_t)> is_fixed)
      : unit_(unit), graph_(unit.heap()), is_fixed_(std::move(is_fixed)) {}

  Cutting Run(Node* partial) { return CutOut(Import(Term::Value(partial), 0)); }
  Cutting RunTied(Node* partial) {
    return CutOut(graph_.Apply(known::kY, {Import(Term::Value(partial), 0)}));
  }

  std::vector<Term> captures;

 private:
  Cutting CutOut(Expr* root) {
    return Cut(graph_, unit_.pool(), root, {.cuts = [](Expr*) { return false; }}, inputs_);
  }

  Expr* Leaf(Term term, uint64_t bits) {
    if (is_fixed_(bits)) return graph_.Constant(term);
    captures.push_back(term);
    return inputs_.emplace_back(graph_.Input());
  }

  Expr* Import(Term term, int depth) {
    term = Follow(term);
    if (term.Is(Kind::kConstant) ||
        (term.IsSymbol() && unit_.heap().symbols()[term.symbol()].IsFunction())) {
      return graph_.Constant(term);
    }
    if (!term.IsNode() || term.IsFloat()) {
      return Leaf(term, term.IsNode() ? ~(*term.node())[0].bits() : term.bits());
    }
    const auto [entry, fresh] = imported_.try_emplace(term.bits());
    // A function that is met again before it is finished is recursive.
    if (!fresh) return entry->second != nullptr ? entry->second : entry->second = graph_.Knot();
    const bool opens = IsFunctionNode(term) && depth <= kMaxDepth && imported_.size() <= kMaxNodes;
    const Term partial = opens ? Expose(unit_.heap(), term) : term;
    if (!opens || !partial.Is(Kind::kPartial)) return entry->second = Leaf(term, kVaries);
    if (partial != term) {
      // A closure's graph may come round to either of the two.
      Expr* graph = Import(partial, depth);
      Expr*& made = imported_[term.bits()];
      if (made != nullptr) made->head = graph->Is(Expr::Tag::kKnot) ? graph->head : graph;
      return made != nullptr ? made : made = graph;
    }
    std::vector<Expr*> arguments;
    for (const Term argument : Arguments(term)) arguments.push_back(Import(argument, depth + 1));
    Expr* body = graph_.Join(graph_.Constant(Head(term)), arguments);
    Expr*& made = imported_[term.bits()];
    (made == nullptr ? made : made->head) = body;
    return made;
  }

  Unit& unit_;
  Graph graph_;
  std::function<bool(uint64_t)> is_fixed_;
  std::vector<Expr*> inputs_;
  std::unordered_map<uint64_t, Expr*> imported_;
};

}  // namespace

// Literals are compiled in until two instances of the function differ in them.
bool ConvertToClosure(Unit& unit, Node* partial) {
  std::vector<uint64_t> literals;
  const auto note = [&](uint64_t bits) { return literals.push_back(bits), false; };
  const Spelling outline = Importer(unit, note).Run(partial).spelling;
  std::vector<uint64_t>& shared = unit.LiteralsOf(outline);
  if (shared.empty()) shared = literals;
  for (size_t i = 0; i < shared.size(); ++i) {
    if (shared[i] != literals[i]) shared[i] = kVaries;
  }

  Importer importer(unit, [next = shared.begin()](uint64_t) mutable { return *next++ != kVaries; });
  Template& shape = unit.Intern(importer.Run(partial), 0);
  const bool fresh = shape.packed_site == 0;
  if (fresh) shape.packed_site = unit.NewSite(shape, true);
  importer.captures.push_back(kNil);
  Heap& heap = unit.heap();
  heap.Store(partial, 0, Construct(heap, known::kTuple, importer.captures));
  partial->header = Node::Header(Kind::kClosure, 1, shape.packed_site);
  return fresh;
}

Term TieAsThunk(Unit& unit, Node* partial) {
  Importer importer(unit, [](uint64_t bits) { return bits != kVaries; });
  const Cutting cutting = importer.RunTied(partial);
  if (!cutting.loops) return {};
  const uint32_t site = unit.SiteOf(unit.Intern(cutting, 0));
  if (importer.captures.empty()) importer.captures.push_back(kNil);
  return Term::Unreduced(MakeNode(unit.heap(), Kind::kThunk, site, importer.captures));
}

bool MentionsY(const Definition& definition) {
  std::vector<Term> parts;
  for (const Equation& equation : definition.equations) parts.push_back(*equation.body);
  for (size_t i = 0; i < parts.size() && i < kMaxNodes; ++i) {
    const Term part = Follow(parts[i]);
    if (Head(part) == Atom(known::kY)) return true;
    const Terms arguments = Arguments(part).first(std::min(Arguments(part).size(), kMaxInputs));
    parts.insert(parts.end(), arguments.begin(), arguments.end());
  }
  return false;
}

}  // namespace lnf::fuse
