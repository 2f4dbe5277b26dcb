#include "reducer/fuse/import.h"

#include <functional>
#include <unordered_map>

#include "runtime/memory/build.h"

namespace lnf::fuse {
namespace {

constexpr int kMaxDepth = 100;
constexpr size_t kMaxNodes = 1000;
constexpr size_t kMaxCaptures = 40;
constexpr size_t kSmallNodes = 8, kMaxOpaque = 4;
constexpr int kMaxClosures = 8;
// Stands for a part that is no literal, or differs between the instances of a function.
constexpr uint64_t kVaries = 0;

bool IsLiteral(uint64_t bits) { return bits != kVaries; }

bool TakesListsApart(const Symbol& symbol) {
  return symbol.definition != nullptr && !symbol.definition->equations.empty() &&
         std::ranges::any_of(symbol.definition->equations.back().patterns, [](const Pattern& each) {
           return each.count == 2 && *each.head == Atom(known::kPair);
         });
}

bool IsKnownFunction(Heap& heap, Term term) {
  return term.Is(Kind::kPartial) || (term.IsSymbol() && heap.symbols()[term.symbol()].IsFunction());
}

class Importer {
 public:
  // `is_fixed` is asked of each part that could be captured, in turn. A literal goes by its bits.
  Importer(Unit& unit, std::function<bool(uint64_t)> is_fixed, Terms opaque = {})
      : unit_(unit), graph_(unit.heap()), is_fixed_(std::move(is_fixed)), opaque_(opaque) {}

  Cutting Run(Node* partial) { return CutOut(Import(Term::Value(partial), 0)); }
  Cutting RunTied(Node* partial) {
    return CutOut(graph_.Apply(known::kY, {Import(Term::Value(partial), 0)}));
  }

  Cutting RunWritten(Node* call) {
    is_source_ = true;
    return CutOut(ImportWritten(Term::Unreduced(call), 0));
  }

  Term Thunk(Cutting cutting) {
    cutting.loops = true;
    const uint32_t site = unit_.SiteOf(unit_.Intern(cutting, 0));
    if (captures.empty()) captures.push_back(kNil);
    return Term::Unreduced(MakeNode(unit_.heap(), Kind::kThunk, site, captures));
  }

  std::vector<Term> captures;
  // A graph of combinators alone is as likely to be data as code. What such a graph does not apply,
  // but only passes on, is then captured and not compiled in.
  bool is_pure = true, captures_passed = false;
  Term repeated;  // the outermost large function that occurs twice, or null

 private:
  // What a function does with one of its parts.
  enum class Use : uint8_t { kApplied, kPassed, kEither };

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
  Cutting CutOut(Expr* root) { return CutAtInputs(graph_, unit_.pool(), root, inputs_); }

  Expr* Leaf(Term term, uint64_t bits) {
    ++leaves_;
    if (is_fixed_(bits)) return graph_.Constant(term);
    captures.push_back(term);
    return inputs_.emplace_back(graph_.Input());
  }

  Expr* Import(Term term, int depth, Use use = Use::kEither) {
    Heap& heap = unit_.heap();
    term = Shortened(heap, term);
    if (captures_passed && use == Use::kPassed)
      return Leaf(term, term.IsNode() ? kVaries : term.bits());
    const Term head = Head(term);
    const bool names =
        term.Is(Kind::kConstant) || (head.IsSymbol() && heap.symbols()[head.symbol()].IsFunction());
    if (term.IsReduced() ? names && !known::IsStructural(head.symbol()) : term.Is(Kind::kConstant))
      is_pure = false;
    if ((names && head == term) || IsWrittenRange(heap, term) || (is_source_ && term.IsString()))
      return graph_.Constant(term);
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
    if (!Opens(term, depth, use)) return entry.expr = Leaf(term, kVaries);
    Expr* body = nullptr;
    if (term.Is(Kind::kClosure)) {
      body = Import(Expose(unit_.heap(), term), depth);
      if (entry.expr != nullptr && body->Is(Expr::Tag::kKnot)) body = body->head;
    } else {
      std::vector<Expr*> arguments;
      const SymbolId id = term.node()->id();
      unvisited_ += Arguments(term).size();
      for (const Term argument : Arguments(term)) {
        --unvisited_;
        const Use its_use = !known::IsCombinator(id)                       ? Use::kEither
                            : (AppliedBy(id) >> arguments.size() & 1) != 0 ? Use::kApplied
                                                                           : Use::kPassed;
        arguments.push_back(Import(argument, depth + 1, its_use));
      }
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
  bool Opens(Term term, int depth, Use use) {
    if (depth > kMaxDepth || imported_.size() > kMaxNodes ||
        (captures_passed && leaves_ + unvisited_ > kMaxCaptures) ||
        std::ranges::count(opaque_, term) != 0) {
      return false;
    }
    if (term.IsConstruction()) return use == Use::kApplied && IsOpenData(unit_.heap(), term);
    if (!term.Is(Kind::kClosure))
      return term.Is(Kind::kPartial) && !known::IsWait(term.node()->id());
    return unit_.space().owner(term.node()->id()).packed && closures_++ < kMaxClosures;
  }

  struct Entry {
    Expr* expr = nullptr;
    size_t first = 0;  // its place in the order of meeting
    size_t size = 0;   // in nodes, once it is finished, unless it is recursive
  };

  Unit& unit_;
  ExprGraph graph_;
  std::function<bool(uint64_t)> is_fixed_;
  Terms opaque_;
  std::vector<Expr*> inputs_;
  size_t leaves_ = 0;  // fixed ones too, so that what is opened does not depend on which those are
  size_t unvisited_ = 0;  // arguments of the nodes that are being imported
  int closures_ = 0;
  bool is_source_ = false;  // so its strings are literals
  std::unordered_map<uint64_t, Entry> imported_;
};

}  // namespace

// Literals are compiled in until two instances of the function differ in them.
bool ConvertToClosure(Unit& unit, Node* partial, HasCode has_code) {
  std::vector<uint64_t> literals;
  const auto note = [&](uint64_t bits) { return literals.push_back(bits), false; };
  // Compiling in a function that is applied twice, and holds another such, would double at each
  // level.
  std::vector<Term> opaque;
  Spelling outline;
  bool pure = false;
  while (true) {
    literals.clear();
    Importer trial(unit, note, opaque);
    trial.captures_passed = pure;
    outline = trial.Run(partial).spelling;
    if (!pure && trial.is_pure) {
      pure = true;
    } else if (trial.repeated && opaque.size() < kMaxOpaque) {
      opaque.push_back(trial.repeated);
    } else {
      break;
    }
  }
  std::vector<uint64_t>& shared = unit.LiteralsOf(outline);
  if (shared.empty()) shared = literals;
  for (size_t i = 0; i < shared.size(); ++i) {
    if (shared[i] != literals[i]) shared[i] = kVaries;
  }

  const auto is_shared = [&shared, next = size_t{0}](uint64_t) mutable {
    return next < shared.size() && shared[next++] != kVaries;
  };
  Importer importer(unit, is_shared, opaque);
  importer.captures_passed = pure;
  Template& shape = unit.Intern(importer.Run(partial), 0);
  if (shape.packed_site == 0) shape.packed_site = unit.NewSite(shape, true);
  if (!has_code(shape.packed_site)) return false;
  importer.captures.push_back(kNil);
  Heap& heap = unit.heap();
  heap.Store(partial, 0, Construct(heap, known::kTuple, importer.captures));
  partial->header = Node::Header(Kind::kClosure, 1, shape.packed_site);
  return true;
}

bool ConvertLifted(Unit& unit, Node* partial, HasCode has_code) {
  const uint32_t site = unit.SiteOfLifted(*partial);
  if (!has_code(site)) return false;
  const size_t captures = partial->size() - 1;
  std::copy_n(partial->fields() + 1, captures, partial->fields());
  partial->header = Node::Header(Kind::kClosure, std::max<size_t>(captures, 1), site);
  return true;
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

bool SeemsToLoop(Heap& heap, Terms graphs, size_t most) {
  std::vector<Term> parts(graphs.begin(),
                          graphs.begin() + static_cast<ptrdiff_t>(std::min(most, graphs.size())));
  for (size_t i = 0; i < parts.size(); ++i) {
    const Term part = Follow(parts[i]), head = Head(part);
    const Terms arguments = Arguments(part);
    if (head.IsSymbol()) {
      // A λ-term has no lists, and its closures are counted.
      if (known::IsWait(head.symbol())) return false;
      if (Shapes::Of(heap, head, heap.symbols()[head.symbol()].arity).yields()) return true;
      const Symbol& symbol = heap.symbols()[head.symbol()];
      if (TakesListsApart(symbol)) return true;
      // A definition that is given a function does better with that compiled in.
      if (symbol.definition != nullptr && !symbol.definition->equations.empty() &&
          parts.size() < most &&
          std::ranges::any_of(arguments, [&](Term each) { return IsKnownFunction(heap, each); })) {
        parts.push_back(*symbol.definition->equations.back().body);
      }
      const Term tied = arguments.empty() ? Term() : Head(arguments[0]);
      if (head == Atom(known::kY) && !(tied.IsSymbol() && known::IsWait(tied.symbol())))
        return true;
    } else if (head != part && parts.size() < most) {
      parts.push_back(head);
    }
    for (const Term argument : arguments.first(std::min(arguments.size(), most - parts.size())))
      parts.push_back(argument);
  }
  return false;
}

}  // namespace lnf::fuse
