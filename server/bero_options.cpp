#include "server/bero_options.hpp"

namespace byway {

rsvp::BeroOptions read_bero_options(const Settings& settings) {
  const SettingsTable table = settings.table("rsvp");
  rsvp::BeroOptions options;
  rsvp::CodePoints& codes = options.code_points;
  codes.dialect = table.choice<rsvp::Dialect>("dialect").value_or(codes.dialect);
  codes.bero = static_cast<std::uint8_t>(table.integer("bero_class", 192, 255).value_or(codes.bero));
  codes.brro = static_cast<std::uint8_t>(table.integer("brro_class", 192, 255).value_or(codes.brro));
  if (codes.bero == codes.brro) table.fail("brro_class", "it must differ from bero_class");
  options.max_size =
      table.integer("bero_limit", rsvp::kObjectHeaderSize, rsvp::kMaxObjectSize).value_or(options.max_size);
  return options;
}

}  // namespace byway
