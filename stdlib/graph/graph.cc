#include "stdlib/graph/graph.h"

#include <algorithm>
#include <iterator>

#include "runtime/memory/build.h"
#include "runtime/numbers/number.h"
#include "stdlib/graph/names.h"

namespace lnf::graph {
namespace {

// In a map of updates: the base may have this, but the graph does not.
constexpr Term kErased = kFalse;

Term Field(Term tuple, size_t index) { return (*tuple.node())[index]; }

Term Pack(Heap& heap, const Marks& marks) {
  if (marks.value == kNil && marks.spaces.empty()) return kNil;
  return Construct(heap, known::kTuple, {marks.value, marks.spaces.term()});
}

Marks Unpack(Term packed) {
  if (packed == kNil) return {};
  return {Field(packed, 0), PersistentMap(Field(packed, 1))};
}

PersistentMap MapOrEmpty(Term term) { return term ? PersistentMap(term) : PersistentMap(); }

// The base's `names`, less the keys of `changes` that are erased and plus the others.
std::vector<Term> Overlay(Heap& heap, std::vector<Term> names, PersistentMap changes) {
  if (changes.empty()) return names;
  std::erase_if(names, [&](Term name) { return static_cast<bool>(changes.Find(name)); });
  std::vector<Term> added;
  for (const auto& [name, change] : changes.SortedEntries(heap)) {
    if (change != kErased) added.push_back(name);
  }
  std::vector<Term> all(names.size() + added.size());
  std::merge(names.begin(), names.end(), added.begin(), added.end(), all.begin(), Before{heap});
  return all;
}

void TraceMap(Tracer& tracer, PersistentMap& map) {
  Term term = map.term();
  tracer.Visit(term);
  map = PersistentMap(term);
}

}  // namespace

// A node that differs from the base's. As a term, it is [] for a new node with nothing to say.
struct Graph::NodeUpdate {
  Term marks = kNil;       // packed
  PersistentMap links[2];  // by Direction: other end → edge → packed marks, or kErased
  bool in_base = false;    // whether the base's edges show through

  static NodeUpdate Of(Term term) {
    if (term == kNil) return {};
    return {Field(term, 0),
            {PersistentMap(Field(term, 1)), PersistentMap(Field(term, 2))},
            Field(term, 3) == kTrue};
  }
  Term term(Heap& heap) const {
    if (marks == kNil && links[kOut].empty() && links[kIn].empty() && !in_base) return kNil;
    return Construct(heap, known::kTuple,
                     {marks, links[kOut].term(), links[kIn].term(), Boolean(in_base)});
  }
};

bool MayWeighNegative(Term value) {
  value = Follow(value);
  return !value.IsReduced() || value.IsHeld() || (value.IsNumber() && Sign(value) < 0);
}

std::vector<Term> Graph::Nodes() const {
  std::vector<Term> names(base_ == nullptr ? 0 : base_->size());
  for (NodeId id = 0; id < names.size(); ++id) names[id] = base_->Name(*heap_, id);
  return Overlay(*heap_, std::move(names), nodes_);
}

std::optional<Marks> Graph::FindNode(Term node) const {
  if (const Term update = nodes_.Find(node)) {
    if (update == kErased) return std::nullopt;
    return Unpack(NodeUpdate::Of(update).marks);
  }
  const NodeId id = base_ == nullptr ? kNoNode : base_->Find(*heap_, node);
  if (id == kNoNode) return std::nullopt;
  return base_->MarksOf(*heap_, id);
}

std::vector<Link> Graph::Links(Term node, LinkQuery query) const {
  std::vector<Link> links;
  const Term found = nodes_.Find(node);
  if (found == kErased) return links;
  const NodeUpdate update = found ? NodeUpdate::Of(found) : NodeUpdate();
  if (base_ != nullptr && (!found || update.in_base)) {
    const NodeId id = base_->Find(*heap_, node);
    if (id != kNoNode) base_->Links(*heap_, id, query, links);
  }
  const PersistentMap changes = update.links[query.direction];
  if (changes.empty()) return links;

  std::erase_if(links, [&](const Link& link) {
    return static_cast<bool>(MapOrEmpty(changes.Find(link.node)).Find(link.edge));
  });
  std::vector<Link> added;
  const auto add = [&](Term end, Term edges) {
    for (const auto& [edge, packed] : MapOrEmpty(edges).SortedEntries(*heap_)) {
      if (packed != kErased) added.push_back({edge, end, Unpack(packed)});
    }
  };
  if (query.other) {
    add(query.other, changes.Find(query.other));
  } else {
    for (const auto& [end, edges] : changes.SortedEntries(*heap_)) add(end, edges);
  }
  if (links.empty()) return added;
  std::vector<Link> all(links.size() + added.size());
  std::merge(links.begin(), links.end(), added.begin(), added.end(), all.begin(),
             [before = Before{*heap_}](const Link& a, const Link& b) {
               return a.node == b.node ? before(a.edge, b.edge) : before(a.node, b.node);
             });
  return all;
}

std::optional<Marks> Graph::FindEdge(Term from, Term edge, Term to) const {
  if (const Term found = nodes_.Find(from)) {
    if (found == kErased) return std::nullopt;
    const NodeUpdate update = NodeUpdate::Of(found);
    const Term packed = MapOrEmpty(update.links[kOut].Find(to)).Find(edge);
    if (packed && packed != kErased) return Unpack(packed);
    if (packed || !update.in_base) return std::nullopt;
  }
  const NodeId id = base_ == nullptr ? kNoNode : base_->Find(*heap_, from);
  std::vector<Link> links;
  if (id != kNoNode) base_->Links(*heap_, id, {kOut, to}, links);
  const auto link = std::ranges::find(links, edge, &Link::edge);
  if (link == links.end()) return std::nullopt;
  return link->marks;
}

std::vector<Term> Graph::Spaces() const { return Overlay(*heap_, {}, spaces_); }

std::vector<Term> Graph::Members(Term space) const {
  const Term record = spaces_.Find(space);
  std::vector<Term> names;
  if (Field(record, 2).IsSmall()) base_->Members(*heap_, Field(record, 2).small(), names);
  return Overlay(*heap_, std::move(names), PersistentMap(Field(record, 1)));
}

Term Graph::SpaceValue(Term space) const {
  const Term record = spaces_.Find(space);
  return record ? Field(record, 0) : Term();
}

Graph::NodeUpdate Graph::UpdateOf(Term node) const {
  if (const Term found = nodes_.Find(node)) {
    return found == kErased ? NodeUpdate() : NodeUpdate::Of(found);
  }
  const std::optional<Marks> marks = base_ == nullptr ? std::nullopt : FindNode(node);
  if (!marks) return {};
  return {.marks = Pack(*heap_, *marks), .links = {}, .in_base = true};
}

void Graph::SetMember(Term space, Term node, bool member) {
  const Term record = spaces_.Find(space);
  if (!record) return;
  PersistentMap members(Field(record, 1));
  members = member || Field(record, 2).IsSmall()
                ? members.Set(*heap_, node, member ? kTrue : kErased)
                : members.Erase(*heap_, node);
  const Term fields[] = {Field(record, 0), members.term(), Field(record, 2)};
  spaces_ = spaces_.Set(*heap_, space, Construct(*heap_, known::kTuple, fields));
}

void Graph::PutNode(Term node, const Marks& marks) {
  NodeUpdate update = UpdateOf(node);
  update.marks = Pack(*heap_, marks);
  nodes_ = nodes_.Set(*heap_, node, update.term(*heap_));
}

void Graph::EraseNode(Term node) {
  const bool in_base = base_ != nullptr && base_->Find(*heap_, node) != kNoNode;
  nodes_ = in_base ? nodes_.Set(*heap_, node, kErased) : nodes_.Erase(*heap_, node);
}

void Graph::SetLink(Term node, Direction direction, Term edge, Term other, Term packed) {
  NodeUpdate update = UpdateOf(node);
  PersistentMap& ends = update.links[direction];
  PersistentMap edges = MapOrEmpty(ends.Find(other));
  edges = packed == kErased && !update.in_base ? edges.Erase(*heap_, edge)
                                               : edges.Set(*heap_, edge, packed);
  ends = edges.empty() ? ends.Erase(*heap_, other) : ends.Set(*heap_, other, edges.term());
  nodes_ = nodes_.Set(*heap_, node, update.term(*heap_));
}

void Graph::PutEdge(Term from, Term edge, Term to, const Marks& marks) {
  const Term packed = Pack(*heap_, marks);
  SetLink(from, kOut, edge, to, packed);
  SetLink(to, kIn, edge, from, packed);
  may_weigh_negative_ = may_weigh_negative_ || MayWeighNegative(marks.value);
}

void Graph::EraseEdge(Term from, Term edge, Term to) {
  SetLink(from, kOut, edge, to, kErased);
  SetLink(to, kIn, edge, from, kErased);
}

void Graph::PutSpace(Term space, Term value) {
  const Term old = spaces_.Find(space);
  const Term fields[] = {value, old ? Field(old, 1) : kNil, old ? Field(old, 2) : kNil};
  spaces_ = spaces_.Set(*heap_, space, Construct(*heap_, known::kTuple, fields));
}

void Graph::AddSpace(Term space, Term value, int64_t number) {
  const Term record = Construct(*heap_, known::kTuple, {value, kNil, Term::Small(number)});
  spaces_ = spaces_.Set(*heap_, space, record);
}

void Graph::EraseSpace(Term space) { spaces_ = spaces_.Erase(*heap_, space); }

void Graph::Clear() {
  const Settings settings = settings_;
  *this = Graph(*heap_);
  settings_ = settings;
}

void Graph::Trace(Tracer& tracer) {
  Term base = base_ == nullptr ? Term() : base_->term();
  tracer.Visit(base);
  tracer.Visit(universe_value_);
  TraceMap(tracer, nodes_);
  TraceMap(tracer, spaces_);
}

}  // namespace lnf::graph
