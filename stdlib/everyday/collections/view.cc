#include "stdlib/everyday/collections/view.h"

namespace lnf::everyday {
namespace {

struct WholeCollection final : Foreign {
  explicit WholeCollection(Term collection) : view(collection) {}

  void Trace(Tracer& tracer) override { tracer.Visit(view); }
  size_t Bytes() const override { return sizeof(*this); }
  Term Spelling(Heap& heap) override {
    return Call(heap, CollectionFunctor(heap, type().maker()), {type().Items(heap, *view.node())});
  }
  Term Identity(Heap& heap) override {
    const Term items = type().Items(heap, *view.node());
    return Construct(heap, heap.symbols().Intern(type().maker()), {items});
  }

  CollectionType& type() const { return *static_cast<CollectionType*>(Foreign::Of(view)); }

  Term view;
};

}  // namespace

Foreign* CollectionType::Whole(Heap& heap, Term view) { return heap.Make<WholeCollection>(view); }

Node* ViewWithin(Term term, Collection collection) {
  const WholeCollection* whole = As<WholeCollection>(term);
  return whole == nullptr ? nullptr : ViewOf(whole->view, collection);
}

}  // namespace lnf::everyday
