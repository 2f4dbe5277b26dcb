// A base that reads a .lnfg file on demand. It keeps the records of the nodes used last, as bytes,
// and makes terms of only as much as each question needs.
#include <algorithm>
#include <list>

#include "runtime/memory/hash_table.h"
#include "stdlib/files/lnfg_file.h"
#include "stdlib/graph/names.h"

namespace lnf::graph {
namespace {

// What is held at most while MEMORY is unlimited, unless the memory limit is low.
constexpr size_t kDefaultBytes = 32 << 20;

void SkipMarks(Cursor& cursor) {
  cursor.Bytes();
  for (size_t count = cursor.Count(); count > 0; --count) {
    cursor.Number();
    cursor.Bytes();
  }
}

struct HeldNode {
  size_t Bytes() const {
    return 2 * sizeof(*this) + record.size() + (links[kOut].size() + links[kIn].size()) * 4;
  }
  Cursor At(size_t offset) const { return Cursor(std::string_view(record).substr(offset)); }

  NodeId id;
  std::string record;
  std::string_view name{};           // as it is stored
  std::vector<uint32_t> links[2]{};  // by Direction: where each starts in the record
};

class PagedBase final : public Base {
 public:
  PagedBase(Heap& heap, std::unique_ptr<LnfgFile> file) : heap_(heap), file_(std::move(file)) {}

  // Reads what concerns the whole graph, and its spaces.
  void Start(Graph& graph) {
    const std::string header = file_->Read(LnfgFile::kGraph, 0);
    Cursor cursor(header);
    const uint64_t nodes = cursor.Number(), spaces = cursor.Number(), flags = cursor.Number();
    Settings& settings = graph.settings();
    settings.virtual_universe = (flags & kVirtualUniverseFlag) != 0;
    graph.set_may_weigh_negative((flags & kMayWeighNegativeFlag) != 0);
    settings.switches.off = cursor.Number() & ((1U << kSwitchNames.size()) - 1);
    for (int64_t& size : settings.sizes)
      size = static_cast<int64_t>(cursor.Number() & Term::kMaxSmall);
    graph.set_universe_value(cursor.Value(graph.heap()));
    if (nodes >= kNoNode || static_cast<int64_t>(nodes) > file_->size()) cursor.Fail();
    if (Check(cursor)) size_ = static_cast<NodeId>(nodes);
    for (int64_t id = 0; static_cast<uint64_t>(id) < spaces && failure().empty(); ++id) {
      const std::string record = file_->Read(LnfgFile::kSpaces, id);
      cursor = Cursor(record);
      spaces_.push_back(cursor.Name(graph.heap()));
      graph.AddSpace(spaces_.back(), cursor.Value(graph.heap()), id);
      Check(cursor);
    }
  }

  NodeId size() const override { return size_; }

  NodeId Find(Heap& heap, Term name) override {
    std::string stored;
    if (PutTerm(heap, name, true, stored)) return kNoNode;
    if (const auto held = by_name_.find(stored); held != by_name_.end()) return held->second;
    const int64_t id = file_->LookUp(stored).value_or(-1);
    if (id >= 0 && id < size_ && Hold(id).name == stored) return static_cast<NodeId>(id);
    // The index has no checksum, so the records have to bear out that the node is not there.
    NodeId low = 0;
    for (NodeId high = size_; low < high;) {
      const NodeId middle = low + (high - low) / 2;
      if (Before{heap}(Cursor(Load(middle, false).name).Name(heap), name)) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    if (id != -1 || (low < size_ && Load(low, false).name == stored)) file_->Fail();
    return kNoNode;
  }

  Term Name(Heap& heap, NodeId node) override {
    Cursor cursor = Hold(node).At(0);
    const Term name = cursor.Name(heap);
    Check(cursor);
    return name;
  }

  Marks MarksOf(Heap& heap, NodeId node) override {
    const HeldNode& held = Hold(node);
    Cursor cursor = held.At(held.name.size());
    return ReadMarks(heap, cursor);
  }

  void Links(Heap& heap, NodeId node, LinkQuery query, std::vector<Link>& links) override {
    const Term other = query.other;
    const HeldNode& held = Hold(node);
    const std::vector<uint32_t>& offsets = held.links[query.direction];
    auto next = offsets.begin();
    if (other) {
      next = std::partition_point(next, offsets.end(), [&](uint32_t offset) {
        return Before{heap}(held.At(offset).Name(heap), other);
      });
    }
    for (; next != offsets.end(); ++next) {
      Cursor cursor = held.At(*next);
      const Term end = cursor.Name(heap);
      if (other && end != other) break;
      const Term edge = cursor.Name(heap);
      links.push_back({edge, end, query.with_marks ? ReadMarks(heap, cursor) : Marks()});
    }
  }

  void Members(Heap& heap, int64_t space, std::vector<Term>& nodes) override {
    const std::string record = file_->Read(LnfgFile::kMembers, space);
    Cursor cursor(record);
    while (!cursor.rest().empty()) nodes.push_back(cursor.Name(heap));
    Check(cursor);
  }

  void Bound(int64_t page, int64_t memory) override {
    memory_ = memory;
    page_ =
        std::clamp<int64_t>(page, 1, memory == 0 ? kNoNode : std::min<int64_t>(memory, kNoNode));
    Evict(0);
  }
  std::string_view failure() const override { return file_->failure(); }

  void Trace(Tracer& tracer) override {
    spaces_.Trace(tracer);
    seen_bytes_ = bytes_;
  }
  size_t Bytes() const override {
    return sizeof(*this) + file_->Bytes() + spaces_.Bytes() + bytes_;
  }

 private:
  bool Check(const Cursor& cursor) {
    if (!cursor.ok()) file_->Fail();
    return cursor.ok();
  }

  Marks ReadMarks(Heap& heap, Cursor& cursor) {
    Marks marks = {cursor.Value(heap)};
    for (size_t count = cursor.Count(); count > 0; --count) {
      const uint64_t space = cursor.Number();
      if (space >= spaces_.size()) cursor.Fail();
      if (!cursor.ok()) break;
      marks.spaces = marks.spaces.Set(heap, spaces_[space], cursor.Value(heap));
    }
    Check(cursor);
    return marks;
  }

  // Valid until the next node is asked for.
  const HeldNode& Hold(NodeId id) { return Load(id, true); }

  // A node that is not held comes with the rest of its page, if `paging`.
  const HeldNode& Load(NodeId id, bool paging) {
    if (const auto held = by_id_.find(id); held != by_id_.end()) {
      held_.splice(held_.begin(), held_, held->second);
      return held_.front();
    }
    const int64_t first = id - id % page_;
    for (int64_t other = first; paging && other < first + page_ && other < size_; ++other) {
      if (other != id) Load(other, false);
    }
    std::list<HeldNode> fresh;
    HeldNode& node = fresh.emplace_back(HeldNode{id, file_->Read(LnfgFile::kNodes, id)});
    Index(node);
    Evict(1);
    if (bytes_ > seen_bytes_) heap_.Require(bytes_ - seen_bytes_);
    by_id_.emplace(id, fresh.begin());
    held_.splice(held_.begin(), fresh);
    bytes_ += node.Bytes();
    Touch();
    by_name_.emplace(node.name, id);
    return node;
  }

  void Index(HeldNode& node) {
    Cursor cursor(node.record);
    const auto offset = [&] { return node.record.size() - cursor.rest().size(); };
    cursor.Bytes();
    node.name = std::string_view(node.record).substr(0, offset());
    SkipMarks(cursor);
    for (std::vector<uint32_t>& offsets : node.links) {
      offsets.resize(cursor.Count());
      for (uint32_t& start : offsets) {
        start = offset();
        cursor.Bytes();
        cursor.Bytes();
        SkipMarks(cursor);
      }
    }
    Check(cursor);
  }

  // Makes room for this many nodes more, least recently used first. The latest stays whatever its
  // size, so that a node with very many edges is not read again for each question.
  void Evict(size_t room) {
    while (memory_ != 0 ? !held_.empty() && held_.size() + room > memory_
                        : held_.size() > 2 && bytes_ > std::min(kDefaultBytes, heap_.limit() / 8)) {
      const HeldNode& node = held_.back();
      bytes_ -= node.Bytes();
      by_id_.erase(node.id);
      by_name_.erase(node.name);
      held_.pop_back();
    }
  }

  Heap& heap_;
  std::unique_ptr<LnfgFile> file_;
  NodeId size_ = 0;
  TermVector spaces_;
  int64_t page_ = 1;
  size_t memory_ = 0;
  std::list<HeldNode> held_;  // the most recently used first
  HashMap<NodeId, std::list<HeldNode>::iterator> by_id_;
  HashMap<std::string_view, NodeId> by_name_;
  size_t bytes_ = 0;
  size_t seen_bytes_ = 0;  // by the heap, which counts again at each collection
};

}  // namespace

std::optional<Graph> OpenLnfg(Reading& reading, FileDescriptor file, std::string start) {
  std::unique_ptr<LnfgFile> opened = LnfgFile::Open(reading, std::move(file), std::move(start));
  if (opened == nullptr) return std::nullopt;
  Heap& heap = reading.machine.heap();
  PagedBase& base = *heap.Make<PagedBase>(heap, std::move(opened));
  Graph graph(heap, &base);
  base.Start(graph);
  reading.error = base.failure();
  return reading.error.empty() ? std::optional(graph) : std::nullopt;
}

}  // namespace lnf::graph
