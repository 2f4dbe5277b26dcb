// What LO reduces to: the code of an absolute set, shared by every search for it.
#pragma once

#include <cstddef>

#include "stdlib/logic/rules/rule.h"
#include "stdlib/logic/store/workspace.h"

namespace lnf::logic {

class Query : public RuleOwner {
 public:
  // `arguments` are LO's, in normal form. Null if they are not what compiler/lowering/logic.h
  // describes.
  static Query* Make(Heap& heap, Workspace& workspace, Terms arguments);

  bool is_distinct() const { return constant(kDistinct) == kTrue; }
  size_t parameters() const { return constant(kParameters).small(); }
  // The rule's arguments are the set's own variables, then the parameters.
  size_t variables() const { return rule_.code[0].live.size() - parameters(); }
  std::string_view name(size_t variable) const;
  const Rule& rule() const { return rule_; }

  Term Spelling(Heap& heap) override;

 private:
  // LO's arguments are the first constants.
  enum Argument : uint8_t { kDistinct, kParameters, kNames, kSkeletons };

  Rule rule_;
};

}  // namespace lnf::logic
