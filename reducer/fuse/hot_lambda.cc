#include "reducer/fuse/hot_lambda.h"

#include "absl/container/flat_hash_map.h"
#include "runtime/build.h"

namespace lnf::fuse {
namespace {

constexpr int kMaxDepth = 100;
constexpr size_t kMaxNodes = 1000;

class Importer {
 public:
  explicit Importer(Graph& graph) : graph_(graph) {}

  Expr* Import(Term term, int depth) {
    term = Follow(term);
    if (!term.IsNode() || term.IsFloat() || term.IsString() || term.Is(Kind::kConstant))
      return graph_.Constant(term);
    const auto [entry, fresh] = imported_.try_emplace(term.bits());
    // A function that is met again before it is finished is recursive.
    if (!fresh) return entry->second != nullptr ? entry->second : entry->second = graph_.Knot();
    if (!term.Is(Kind::kPartial) || depth > kMaxDepth || imported_.size() > kMaxNodes) {
      captures.push_back(term);
      return entry->second = inputs.emplace_back(graph_.Input());
    }
    std::vector<Expr*> arguments;
    for (const Term argument : Arguments(term)) arguments.push_back(Import(argument, depth + 1));
    Expr* body = graph_.Join(graph_.Constant(Head(term)), arguments);
    Expr*& made = imported_[term.bits()];
    (made == nullptr ? made : made->head) = body;
    return made;
  }

  std::vector<Expr*> inputs;
  std::vector<Term> captures;

 private:
  Graph& graph_;
  absl::flat_hash_map<uint64_t, Expr*> imported_;
};

}  // namespace

void ConvertToClosure(Unit& unit, Node* partial) {
  Heap& heap = unit.heap();
  Graph graph(heap);
  Importer importer(graph);
  Expr* root = importer.Import(Term::Value(partial), 0);
  const Cutting cutting =
      Cut(graph, unit.pool(), root, {.cuts = [](Expr*) { return false; }}, importer.inputs);
  Template& shape = unit.Intern(cutting, 0);
  if (shape.packed_site == 0) shape.packed_site = unit.NewSite(shape, true);
  importer.captures.push_back(kNil);
  heap.Store(partial, 0, Construct(heap, known::kTuple, importer.captures));
  partial->header = Node::Header(Kind::kClosure, 1, shape.packed_site);
}

}  // namespace lnf::fuse
