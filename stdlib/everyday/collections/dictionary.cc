// A page is TUPLE (TUPLE key ...) item ..., with as many items as keys. The items of a leaf are
// values. Those of a higher page are pages, and no key under one is less than the key beside it;
// but the first key is never looked at. All leaves are at height 0, and no page is empty.
//
// Removing merges no pages. The height is still logarithmic in the number of keys ever added (Sen
// and Tarjan, "Deletion without rebalancing in multiway search trees"), and bounds the recursion.
#include "stdlib/everyday/collections/dictionary.h"

#include <algorithm>
#include <array>
#include <cassert>
#include <ranges>
#include <vector>

namespace lnf::everyday {
namespace {

constexpr size_t kMostKeys = 16;
constexpr int kHeightBits = 6;

// The fields of the view. The root of an empty dictionary is [].
enum Field : uint8_t { kType, kSizeAndHeight, kRoot };

struct DictionaryType final : CollectionType {
  std::string_view maker() const override { return "DICT-OF"; }
  Term Items(Heap& heap, Node& view) override {
    std::vector<Term> pairs;
    Dictionary::Of(Term::Value(&view))->ForEach([&](Term key, Term value) {
      pairs.push_back(Pair(heap, key, value));
    });
    return List(heap, pairs);
  }
  // Versions share pages, and with them the mark of being in normal form.
  Term LazyParts(Heap& /*heap*/, Term view) override { return (*view.node())[kRoot]; }
};

Terms KeysOf(Term page) { return (*page.node())[0].node()->span(); }
Terms ItemsOf(Term page) { return page.node()->span().subspan(1); }

Term MakePage(Heap& heap, Term keys, Terms items) {
  Node* page = heap.Allocate(Kind::kConstruction, 1 + items.size(), known::kTuple);
  (*page)[0] = keys;
  std::ranges::copy(items, page->fields() + 1);
  return Term::Construction(page);
}

Term MakePage(Heap& heap, Terms keys, Terms items) {
  assert(!keys.empty() && keys.size() == items.size() && keys.size() <= kMostKeys);
  return MakePage(heap, Construct(heap, known::kTuple, keys), items);
}

Term WithItem(Heap& heap, Term page, size_t index, Term item) {
  const Term copy = Construct(heap, known::kTuple, page.node()->span());
  (*copy.node())[1 + index] = item;
  return copy;
}

// The last position whose key is not after `key`, or 0 if there is none.
size_t Position(Heap& heap, Term page, Term key) {
  // The search would otherwise wait for each line of the cache in turn.
  for (const Node* node : {page.node(), (*page.node())[0].node()}) {
    for (const int ahead : {8, 16}) __builtin_prefetch(node + ahead);
  }
  const Terms keys = KeysOf(page);
  size_t first = 0;
  for (size_t count = keys.size(); count > 1;) {
    const size_t half = count / 2;
    first += __builtin_unpredictable(KeyBefore(heap, key, keys[first + half])) ? 0 : half;
    count -= half;
  }
  return first;
}

// What takes the place of a page: one page, or two if it was split.
struct Pages {
  Term left, right{};
};

// The page with `before` as the item before `index`, unless it is null, and a new entry at `index`.
Pages WithEntry(Heap& heap, Term page, Term before, size_t index, Term key, Term item) {
  std::array<Term, kMostKeys + 1> keys, items;
  const auto insert = [index](Terms old, Term added, auto& all) {
    Term* place = std::ranges::copy(old.first(index), all.data()).out;
    *place = added;
    std::ranges::copy(old.subspan(index), place + 1);
  };
  insert(KeysOf(page), key, keys);
  insert(ItemsOf(page), item, items);
  if (before) items[index - 1] = before;
  const size_t count = KeysOf(page).size() + 1;
  const auto part = [&](size_t from, size_t to) {
    return MakePage(heap, Terms(&keys[from], to - from), Terms(&items[from], to - from));
  };
  if (count <= kMostKeys) return {part(0, count)};
  return {part(0, count / 2), part(count / 2, count)};
}

Pages Insert(Heap& heap, Term page, int height, Term key, Term value, size_t& size) {
  const size_t index = Position(heap, page, key);
  if (height == 0) {
    const int order = CompareKeys(heap, key, KeysOf(page)[index]);
    if (order == 0) return {WithItem(heap, page, index, value)};
    ++size;
    return WithEntry(heap, page, {}, order < 0 ? index : index + 1, key, value);
  }
  const auto [left, right] = Insert(heap, ItemsOf(page)[index], height - 1, key, value, size);
  if (!right) return {WithItem(heap, page, index, left)};
  return WithEntry(heap, page, left, index + 1, KeysOf(right)[0], right);
}

// The key is under the page. Gives [] if nothing else is.
Term Erase(Heap& heap, Term page, int height, Term key) {
  const size_t index = Position(heap, page, key);
  const Term rest = height == 0 ? kNil : Erase(heap, ItemsOf(page)[index], height - 1, key);
  if (rest != kNil) return WithItem(heap, page, index, rest);
  const size_t count = KeysOf(page).size() - 1;
  if (count == 0) return kNil;
  std::array<Term, kMostKeys> keys, items;
  for (size_t i = 0; i < count; ++i) {
    keys[i] = KeysOf(page)[i < index ? i : i + 1];
    items[i] = ItemsOf(page)[i < index ? i : i + 1];
  }
  return MakePage(heap, Terms(keys).first(count), Terms(items).first(count));
}

template <typename Change>
Term MapPage(Heap& heap, Term page, int height, const Change& change) {
  std::array<Term, kMostKeys> items;
  size_t count = 0;
  for (const Term item : ItemsOf(page)) {
    items[count++] = height == 0 ? change(item) : MapPage(heap, item, height - 1, change);
  }
  return MakePage(heap, (*page.node())[0], Terms(items).first(count));
}

void VisitPage(Term page, int height, absl::FunctionRef<void(Term, Term)> visit) {
  for (size_t i = 0; i < KeysOf(page).size(); ++i) {
    if (height == 0) {
      visit(KeysOf(page)[i], ItemsOf(page)[i]);
    } else {
      VisitPage(ItemsOf(page)[i], height - 1, visit);
    }
  }
}

// Puts the entries in pages, and overwrites the first few with an entry for each page.
std::span<KeyedValue> Paginate(Heap& heap, std::span<KeyedValue> entries) {
  size_t pages = 0;
  for (size_t first = 0; first < entries.size(); first += kMostKeys) {
    const size_t count = std::min(kMostKeys, entries.size() - first);
    std::array<Term, kMostKeys> keys, items;
    for (size_t i = 0; i < count; ++i) {
      keys[i] = entries[first + i].key;
      items[i] = entries[first + i].value;
    }
    entries[pages++] = {keys[0],
                        MakePage(heap, Terms(keys).first(count), Terms(items).first(count))};
  }
  return entries.first(pages);
}

// A cursor is a chain of TUPLE page height rest: the pages that are still to come.
Term PushCursor(Heap& heap, Term page, int64_t height, Term rest) {
  return Construct(heap, known::kTuple, {page, Term::Small(height), rest});
}

}  // namespace

Dictionary Dictionary::Make(Heap& heap, Term type, size_t size, int height, Term root) {
  const Term both = Term::Small(static_cast<int64_t>(size) << kHeightBits | height);
  return Dictionary(MakeView(heap, Collection::kDictionary, {type, both, root}));
}

Term Dictionary::type() const { return (*view_.node())[kType]; }
size_t Dictionary::size() const { return (*view_.node())[kSizeAndHeight].small() >> kHeightBits; }
int Dictionary::height() const {
  return static_cast<int>((*view_.node())[kSizeAndHeight].small() & ((1 << kHeightBits) - 1));
}
Term Dictionary::root() const { return (*view_.node())[kRoot]; }

Dictionary Dictionary::FromSorted(Machine& machine, std::span<KeyedValue> entries) {
  Heap& heap = machine.heap();
  size_t size = 0;
  for (const KeyedValue& entry : entries) {
    if (size > 0 && CompareKeys(heap, entries[size - 1].key, entry.key) == 0) --size;
    entries[size++] = entry;
  }
  int height = 0;
  entries = Paginate(heap, entries.first(size));
  for (; entries.size() > 1; ++height) entries = Paginate(heap, entries);
  return Make(heap, SharedType<DictionaryType>(machine), size, height,
              size == 0 ? kNil : entries[0].value);
}

std::optional<Dictionary> Dictionary::Pattern(Machine& machine, Terms keys) {
  machine.heap().Require(2 * keys.size() * sizeof(KeyedValue));
  std::vector<KeyedValue> entries;
  entries.reserve(keys.size());
  for (const Term key : keys) entries.push_back({key, Term::Small(std::ssize(entries))});
  if (!SortByKey(machine, entries)) return std::nullopt;
  return FromSorted(machine, entries);
}

Term Dictionary::Find(Heap& heap, Term key) const {
  if (root() == kNil) return {};
  Term page = root();
  for (int level = height(); level > 0; --level) page = ItemsOf(page)[Position(heap, page, key)];
  const size_t index = Position(heap, page, key);
  return CompareKeys(heap, key, KeysOf(page)[index]) == 0 ? ItemsOf(page)[index] : Term();
}

Dictionary Dictionary::Put(Heap& heap, Term key, Term value) const {
  if (root() == kNil) return Make(heap, type(), 1, 0, MakePage(heap, Terms(&key, 1), {&value, 1}));
  size_t new_size = size();
  const auto [left, right] = Insert(heap, root(), height(), key, value, new_size);
  if (!right) return Make(heap, type(), new_size, height(), left);
  const Term keys[] = {KeysOf(left)[0], KeysOf(right)[0]}, items[] = {left, right};
  return Make(heap, type(), new_size, height() + 1, MakePage(heap, keys, items));
}

Dictionary Dictionary::Remove(Heap& heap, Term key) const {
  if (!Find(heap, key)) return *this;
  Term page = Erase(heap, root(), height(), key);
  int new_height = page == kNil ? 0 : height();
  for (; new_height > 0 && ItemsOf(page).size() == 1; --new_height) page = ItemsOf(page)[0];
  return Make(heap, type(), size() - 1, new_height, page);
}

Dictionary Dictionary::Map(Heap& heap, absl::FunctionRef<Term(Term)> change) const {
  if (root() == kNil) return *this;
  return Make(heap, type(), size(), height(), MapPage(heap, root(), height(), change));
}

Dictionary Dictionary::Filled(Heap& heap, Terms values) const {
  if (root() == kNil) return *this;
  const auto value_at = [values](Term position) { return values[position.small()]; };
  return Make(heap, type(), size(), height(), MapPage(heap, root(), height(), value_at));
}

void Dictionary::ForEach(absl::FunctionRef<void(Term, Term)> visit) const {
  if (root() != kNil) VisitPage(root(), height(), visit);
}

Term Dictionary::FirstCursor(Heap& heap) const {
  return root() == kNil ? kNil : PushCursor(heap, root(), height(), kNil);
}

Dictionary::Stretch Dictionary::Advance(Heap& heap, Term cursor) {
  Term page = Arguments(cursor)[0];
  Term rest = Arguments(cursor)[2];
  for (int64_t height = Arguments(cursor)[1].small(); height > 0; --height) {
    for (const Term later : std::views::reverse(ItemsOf(page).subspan(1))) {
      rest = PushCursor(heap, later, height - 1, rest);
    }
    page = ItemsOf(page)[0];
  }
  return {KeysOf(page), ItemsOf(page), rest};
}

}  // namespace lnf::everyday
