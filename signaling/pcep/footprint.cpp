#include "signaling/pcep/footprint.hpp"

namespace byway::pcep {
namespace {

template <typename Item>
std::size_t items_size(const std::vector<Item>& items) {
  return items.size() * sizeof(Item);
}

std::size_t texts_size(const std::vector<std::string>& texts) {
  std::size_t size = items_size(texts);
  for (const std::string& text : texts) size += text.size();
  return size;
}

}  // namespace

std::size_t footprint(const Entry& entry) {
  std::size_t size = sizeof(Entry) + items_size(entry.xro) + items_size(entry.metrics) +
                     items_size(entry.vendor) + entry.rsvp_error.size();
  for (const auto* route : {&entry.ero, &entry.rro, &entry.iro}) size += *route ? (*route)->size() : 0;
  for (const VendorInformation& vendor : entry.vendor) size += vendor.data.size();
  if (entry.lsp) size += entry.lsp->name.size() + entry.lsp->rsvp_error.size();
  return size + (entry.fault ? entry.fault->text.size() : 0);
}

std::size_t footprint(std::span<const Message> messages) {
  std::size_t size = messages.size_bytes();
  for (const Message& message : messages) {
    size += texts_size(message.ignored);
    if (message.open) size += message.open->speaker.size() + items_size(message.open->enterprises);
    for (const Entry& entry : message.entries) size += footprint(entry);
  }
  return size;
}

std::size_t footprint(const Attributes& attributes) {
  return sizeof(Attributes) + items_size(attributes.metrics) + items_size(attributes.xro) +
         attributes.iro.size();
}

std::size_t footprint(const LspRequest& request) {
  const PathRequest& path = request.path;
  const PathLimits& limits = request.limits;
  std::size_t size = sizeof(LspRequest) + request.name.size() + items_size(limits.avoid_srlgs);
  for (const auto* list : {&path.links, &path.nodes, &path.loose, &limits.avoid_nodes, &limits.avoid_links})
    size += texts_size(*list);
  return size;
}

}  // namespace byway::pcep
