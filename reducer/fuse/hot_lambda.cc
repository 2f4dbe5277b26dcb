#include "reducer/fuse/hot_lambda.h"

#include <functional>
#include <unordered_map>

#include "runtime/memory/build.h"

namespace lnf::fuse {
namespace {

constexpr int kMaxDepth = 100;
constexpr size_t kMaxNodes = 1000;
constexpr size_t kSmallNodes = 8, kMaxOpaque = 4;
constexpr int kMaxClosures = 8;
// Stands for a part that is no literal, or differs between the instances of a function.
constexpr uint64_t kVaries = 0;

// A range in the company of such a number is likely to be long.
constexpr int64_t kLargeNumber = 2000;

bool IsLiteral(uint64_t bits) { return bits != kVaries; }

class Importer {
 public:
  // `is_fixed` is asked of each part that could be captured, in turn. A literal goes by its bits.
  Importer(Unit& unit, std::function<bool(uint64_t)> is_fixed, Terms opaque = {})
      : unit_(unit), graph_(unit.heap()), is_fixed_(std::move(is_fixed)), opaque_(opaque) {}

  Cutting Run(Node* partial) { return CutOut(Import(Term::Value(partial), 0)); }
  Cutting RunTied(Node* partial) {
    return CutOut(graph_.Apply(known::kY, {Import(Term::Value(partial), 0)}));
  }

  Cutting RunWritten(Node* call) { return CutOut(ImportWritten(Term::Unreduced(call), 0)); }

  Term Thunk(Cutting cutting) {
    cutting.loops = true;
    const uint32_t site = unit_.SiteOf(unit_.Intern(cutting, 0));
    if (captures.empty()) captures.push_back(kNil);
    return Term::Unreduced(MakeNode(unit_.heap(), Kind::kThunk, site, captures));
  }

  std::vector<Term> captures;
  Term repeated;  // the outermost large function that occurs twice, or null

 private:
  // The compiler builds trees, so nothing but its parent refers to a call that stands in the
  // source.
  Expr* ImportWritten(Term term, int depth) {
    if (!term.Is(Kind::kCall) || !term.node()->Has(Node::kWritten) || depth > kMaxDepth) {
      return Import(term, depth);
    }
    Expr* head = ImportWritten(Head(term), depth + 1);
    std::vector<Expr*> arguments;
    for (const Term part : Arguments(term)) arguments.push_back(ImportWritten(part, depth + 1));
    return graph_.Apply(head, arguments);
  }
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
    const auto [place, fresh] =
        imported_.try_emplace(term.bits(), Entry{.first = imported_.size()});
    Entry& entry = place->second;
    if (!fresh) {
      if (entry.size > kSmallNodes &&
          (!repeated || entry.first < imported_[repeated.bits()].first)) {
        repeated = term;
      }
      // A function that is met again before it is finished is recursive.
      return entry.expr != nullptr ? entry.expr : entry.expr = graph_.Knot();
    }
    if (!Opens(term, depth)) return entry.expr = Leaf(term, kVaries);
    Expr* body = nullptr;
    if (term.Is(Kind::kClosure)) {
      body = Import(Expose(unit_.heap(), term), depth);
      if (entry.expr != nullptr && body->Is(Expr::Tag::kKnot)) body = body->head;
    } else {
      std::vector<Expr*> arguments;
      for (const Term argument : Arguments(term)) arguments.push_back(Import(argument, depth + 1));
      body = graph_.Join(graph_.Constant(Head(term)), arguments);
    }
    if (entry.expr == nullptr) {
      entry.size = imported_.size() - entry.first;
      return entry.expr = body;
    }
    if (!body->Is(Expr::Tag::kPartial)) throw TooComplex();
    entry.expr->head = body;
    return entry.expr;
  }

  // A closure that native code built is an argument, and may head a chain of any length. One that
  // was converted may be a part of this function.
  bool Opens(Term term, int depth) {
    if (depth > kMaxDepth || imported_.size() > kMaxNodes ||
        std::ranges::count(opaque_, term) != 0) {
      return false;
    }
    if (!term.Is(Kind::kClosure)) return term.Is(Kind::kPartial);
    return unit_.space().owner(term.node()->id()).packed && closures_++ < kMaxClosures;
  }

  struct Entry {
    Expr* expr = nullptr;
    size_t first = 0;  // its place in the order of meeting
    size_t size = 0;   // in nodes, once it is finished, unless it is recursive
  };

  Unit& unit_;
  Graph graph_;
  std::function<bool(uint64_t)> is_fixed_;
  Terms opaque_;
  std::vector<Expr*> inputs_;
  int closures_ = 0;
  std::unordered_map<uint64_t, Entry> imported_;
};

}  // namespace

// Literals are compiled in until two instances of the function differ in them.
bool ConvertToClosure(Unit& unit, Node* partial) {
  std::vector<uint64_t> literals;
  const auto note = [&](uint64_t bits) { return literals.push_back(bits), false; };
  // Compiling in a function that is applied twice, and holds another such, would double at each
  // level.
  std::vector<Term> opaque;
  Spelling outline;
  for (Term repeated;; opaque.push_back(repeated)) {
    literals.clear();
    Importer trial(unit, note, opaque);
    outline = trial.Run(partial).spelling;
    repeated = trial.repeated;
    if (!repeated || opaque.size() == kMaxOpaque) break;
  }
  std::vector<uint64_t>& shared = unit.LiteralsOf(outline);
  if (shared.empty()) shared = literals;
  for (size_t i = 0; i < shared.size(); ++i) {
    if (shared[i] != literals[i]) shared[i] = kVaries;
  }

  Importer importer(
      unit, [next = shared.begin()](uint64_t) mutable { return *next++ != kVaries; }, opaque);
  Template& shape = unit.Intern(importer.Run(partial), 0);
  // A closure without code goes back to being this graph, which must then get its turn.
  if (shape.failed) throw TooComplex();
  const bool fresh = shape.packed_site == 0;
  if (fresh) shape.packed_site = unit.NewSite(shape, true);
  importer.captures.push_back(kNil);
  Heap& heap = unit.heap();
  heap.Store(partial, 0, Construct(heap, known::kTuple, importer.captures));
  partial->header = Node::Header(Kind::kClosure, 1, shape.packed_site);
  return fresh;
}

Term TieAsThunk(Unit& unit, Node* partial) {
  Importer importer(unit, IsLiteral);
  const Cutting cutting = importer.RunTied(partial);
  return cutting.loops ? importer.Thunk(cutting) : Term();
}

Term WrittenAsThunk(Unit& unit, Node* call) {
  Importer importer(unit, IsLiteral);
  return importer.Thunk(importer.RunWritten(call));
}

bool SeemsToLoop(std::vector<Term> parts) {
  bool has_range = false, has_large_number = false;
  for (size_t i = 0; i < parts.size() && i < kMaxNodes; ++i) {
    const Term part = Follow(parts[i]);
    const Term head = Head(part);
    if (head == Atom(known::kY)) return true;
    has_range |= head == Atom(known::kFb) || head == Atom(known::kFbt);
    has_large_number |= part.IsSmall() && part.small() >= kLargeNumber;
    const Terms arguments = Arguments(part).first(std::min(Arguments(part).size(), kMaxInputs));
    parts.insert(parts.end(), arguments.begin(), arguments.end());
  }
  return has_range && has_large_number;
}

}  // namespace lnf::fuse
