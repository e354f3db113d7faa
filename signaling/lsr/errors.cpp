#include "signaling/lsr/errors.hpp"

#include "signaling/lsr/head_end.hpp"

namespace byway::lsr {

Notice notice_for(const Router& router, MessageType type, const Upstream& upstream) {
  const PathMessage& path = upstream.path;
  return {.type = type,
          .session = path.session,
          .senders = {path.sender},
          .hop = {router.back_to(upstream).source, path.hop.handle, path.hop.interface_tlvs},
          .style = path.has_flag(session_flag::kSharedExplicit) ? kSharedExplicitStyle : kFixedFilterStyle,
          .traffic = path.traffic};
}

void report_error(Router& router, Lsp& lsp, Upstream& upstream, const ErrorSpec& error,
                  const std::vector<Object>& passed) {
  if (upstream.gone || upstream.dormant || upstream.cut_off) return;
  if (upstream.origin == Origin::head_end) {
    note_head_end_error(router, lsp, error);
  } else if (upstream.origin == Origin::detour) {
    if (error.is_notice()) return;
    upstream.protects->plr->failure = error;
    router.wake(lsp);
  } else {
    Notice notice = notice_for(router, MessageType::path_err, upstream);
    notice.error = error;
    notice.passed = passed;
    router.send(router.back_to(upstream), std::move(notice));
  }
}

void report_to_members(Router& router, Lsp& lsp, const Branch& branch, const ErrorSpec& error,
                       const std::vector<Object>& passed) {
  for (Upstream* member : branch.members) {
    // A lack of bandwidth is about another member, or about what this one asked for before.
    const bool asks_for_none = is_about_bandwidth(error) && member->path.traffic.rate == 0;
    if (member->path.detour && (asks_for_none || error.is_notice())) continue;
    report_error(router, lsp, *member, error, passed);
  }
}

void withdraw_resv(Router& router, Upstream& upstream) {
  const bool has_resv = !upstream.sent_resv.empty() || upstream.origin == Origin::switched;
  if (has_resv && !upstream.dormant && !upstream.cut_off) {
    router.send(router.back_to(upstream), notice_for(router, MessageType::resv_tear, upstream));
  }
  upstream.sent_resv.clear();
  router.take_label(upstream);
}

void refuse(Router& router, Lsp& lsp, Upstream& upstream, const ErrorSpec& error) {
  if (upstream.gone) return;
  report_error(router, lsp, upstream, error);
  withdraw_resv(router, upstream);
  router.drop(lsp, upstream);
}

}  // namespace byway::lsr
