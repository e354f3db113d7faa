// The only file that includes Beast. It uses Beast's synchronous calls, over a Transport.

#include "api/http/connection.hpp"

// Asio 1.74 uses std::exchange without its header.
#include <utility>

#include <fmt/chrono.h>

#include <boost/asio/io_context.hpp>
#include <boost/beast/core/buffers_to_string.hpp>
#include <boost/beast/core/flat_buffer.hpp>
#include <boost/beast/http.hpp>
#include <boost/beast/websocket/stream.hpp>
#include <ostream>

#include "api/http/access.hpp"
#include "base/ranges.hpp"
#include "base/text.hpp"
#include "server/events.hpp"

namespace byway::api {
namespace {

namespace asio = boost::asio;
namespace beast = boost::beast;
namespace http = beast::http;
namespace websocket = beast::websocket;
using Clock = Transport::Clock;
using Parser = http::request_parser<http::string_body>;

constexpr std::size_t kMaxHeadBytes = 16384;
constexpr std::size_t kPieceBytes = 65536;
constexpr std::size_t kMaxClientMessageBytes = 1024;
constexpr std::chrono::milliseconds kHeadTime = std::chrono::seconds(10);

/// A Transport as Beast's SyncStream. Its failures are thrown through Beast, and end the connection.
class BeastStream {
 public:
  using executor_type = asio::io_context::executor_type;

  explicit BeastStream(Transport& transport) : transport_(transport) {}

  /// Beast's WebSocket wants one, but its synchronous calls never use it.
  static executor_type get_executor() {
    static asio::io_context unused;
    return unused.get_executor();
  }

  template <typename Buffers>
  std::size_t read_some(const Buffers& buffers) {
    if (before_reading) before_reading();
    for (const asio::mutable_buffer buffer : beast::buffers_range_ref(buffers)) {
      if (buffer.size() > 0) return transport_.read_some({static_cast<char*>(buffer.data()), buffer.size()});
    }
    return 0;
  }
  template <typename Buffers>
  std::size_t write_some(const Buffers& buffers) {
    const std::string bytes = beast::buffers_to_string(buffers);
    transport_.write(bytes);
    return bytes.size();
  }
  template <typename Buffers>
  std::size_t read_some(const Buffers& buffers, beast::error_code& error) {
    error = {};
    return read_some(buffers);
  }
  template <typename Buffers>
  std::size_t write_some(const Buffers& buffers, beast::error_code& error) {
    error = {};
    return write_some(buffers);
  }
  friend void teardown(beast::role_type /*role*/, BeastStream& /*stream*/, beast::error_code& error) {
    error = {};
  }

  std::function<void()> before_reading;

 private:
  Transport& transport_;
};

/// Sends what is written to it in pieces.
class BodySink : public std::streambuf {
 public:
  explicit BodySink(std::function<void(std::string_view)> send)
      : send_(std::move(send)), piece_(kPieceBytes, '\0') {
    setp(piece_.data(), piece_.data() + piece_.size());
  }

 protected:
  int sync() override {
    if (pptr() > pbase()) send_({pbase(), pptr()});
    setp(pbase(), epptr());
    return 0;
  }
  int_type overflow(int_type letter) override {
    sync();
    return letter == traits_type::eof() ? 0 : sputc(traits_type::to_char_type(letter));
  }

 private:
  std::function<void(std::string_view)> send_;
  std::string piece_;
};

/// Sends events until either side ends. A synchronous read returns only for a whole message, so the sending
/// is done while the read waits for bytes; Beast allows a write beside a pending read.
class EventSocket {
 public:
  EventSocket(Transport& transport, Events& events, Clock::duration idle_time)
      : transport_(transport),
        socket_(transport),
        reader_(events, [this] { bell_.ring(); }),
        idle_time_(idle_time) {}

  void serve(const Parser::value_type& upgrade, bool names_protocol, const Response& response) {
    socket_.set_option(websocket::stream_base::decorator([names_protocol](websocket::response_type& reply) {
      reply.set(http::field::server, "byway");
      if (names_protocol) reply.set(http::field::sec_websocket_protocol, std::string(kEventProtocol));
    }));
    socket_.read_message_max(kMaxClientMessageBytes);
    socket_.auto_fragment(false);
    socket_.control_callback([this](websocket::frame_type kind, beast::string_view) {
      closing_ |= kind == websocket::frame_type::close;
    });
    beast::error_code error;
    socket_.accept(upgrade, error);
    if (error) return;
    send(response.greeting());
    socket_.next_layer().before_reading = [this] { send_until_input(); };
    for (beast::flat_buffer ignored; !error; ignored.clear()) socket_.read(ignored, error);
  }

 private:
  void send(const std::string& text) {
    transport_.set_patience(idle_time_);
    socket_.write(asio::buffer(text));
  }

  void send_until_input() {
    const auto ping_at = Clock::now() + idle_time_ / 2;
    std::optional<Clock::time_point> answer_by;
    while (!closing_ && socket_.is_open()) {
      bell_.clear();
      while (const Events::Text event = reader_.next()) send(*event);
      if (transport_.wait_for_input(&bell_, answer_by.value_or(ping_at))) break;
      if (transport_.stopping()) {
        closing_ = true;
        socket_.close(websocket::close_code::going_away);
      }
      if (closing_ || (answer_by && Clock::now() >= *answer_by)) throw ConnectionLost(false);
      if (!answer_by && Clock::now() >= ping_at) {
        transport_.set_patience(idle_time_);
        socket_.ping({});
        answer_by = Clock::now() + idle_time_ / 2;
      }
    }
    transport_.set_patience(idle_time_);
  }

  Transport& transport_;
  websocket::stream<BeastStream, false> socket_;
  Doorbell bell_;
  Events::Reader reader_;
  Clock::duration idle_time_;
  bool closing_ = false;
};

/// One request and its reply.
class Exchange {
 public:
  Exchange(const Client& client, const Dispatcher& dispatcher, UploadSlots& uploads,
           beast::flat_buffer& input)
      : client_(client),
        dispatcher_(dispatcher),
        settings_(dispatcher.settings()),
        uploads_(uploads),
        input_(input),
        stream_(client.transport) {
    parser_.header_limit(kMaxHeadBytes);
    // The limit depends on the route, which is not known yet.
    parser_.body_limit(UINT64_MAX);
  }
  ~Exchange() {
    if (holds_upload_slot_) uploads_.release();
  }

  /// Whether the connection can take another.
  bool run() {
    const Response response = answer();
    if (response.events && websocket::is_upgrade(parser_.get())) {
      EventSocket(client_.transport, *response.events, settings_.idle_time)
          .serve(parser_.get(), names_protocol_, response);
      return false;
    }
    const bool chunked = response.stream && parser_.get().version() >= 11;
    const bool keep = parser_.is_done() && parser_.get().keep_alive() && (chunked || !response.stream) &&
                      !refused_framing_ && !client_.turned_away && !client_.transport.stopping();
    send(response.events ? problem_response(426, "this route is a WebSocket") : response, chunked, keep);
    return keep;
  }

 private:
  Response answer() {
    client_.transport.set_patience(std::min(kHeadTime, settings_.idle_time));
    beast::error_code error;
    try {
      http::read_header(stream_, input_, parser_, error);
    } catch (const ConnectionLost& lost) {
      if (!lost.timed_out || !parser_.got_some()) throw;
      return problem_response(408, "the request's head came too slowly");
    }
    if (error == http::error::header_limit)
      return problem_response(431, "a request's head may have 16 KiB at most");
    if (error) return problem_response(400, "this is not HTTP/1.1: " + error.message());
    if (client_.turned_away) {
      return problem_response(
          503, fmt::format("the server has its limit of {} connections", settings_.max_connections));
    }

    const auto& head = parser_.get();
    Request request{.method = std::string(head.method_string()), .client = client_.address};
    for (const auto& field : head) {
      std::string& value = request.headers[lower_case(std::string(field.name_string()))];
      value += (value.empty() ? "" : ", ") + std::string(field.value());
    }
    // RFC 9112 section 6.3: the body's length would be unknown.
    if (const auto coding = request.header("transfer-encoding"); coding && lower_case(*coding) != "chunked") {
      refused_framing_ = true;
      return problem_response(400, "the only Transfer-Encoding here is chunked");
    }
    const auto protocols = header_list(request, "sec-websocket-protocol");
    names_protocol_ = holds(protocols, kEventProtocol);
    return dispatcher_.answer(std::move(request), std::string(head.target()),
                              [this](const Operation& operation) { return read_body(operation); });
  }

  std::string read_body(const Operation& operation) {
    if (parser_.is_done()) return {};
    const std::size_t limit = operation.takes_uploads ? settings_.max_upload_bytes : settings_.max_body_bytes;
    const auto too_large = [&] {
      return HttpError(413,
                       fmt::format("the body may have {} bytes at most ({} in the [http] settings)", limit,
                                   operation.takes_uploads ? "max_upload_bytes" : "max_body_bytes"));
    };
    if (parser_.content_length().value_or(0) > limit) throw too_large();
    if (parser_.content_length().value_or(limit) > settings_.max_body_bytes) {
      holds_upload_slot_ = uploads_.try_acquire();
      if (!holds_upload_slot_) throw HttpError(503, "other large uploads are in progress");
    }
    parser_.body_limit(limit);
    client_.transport.set_patience(settings_.idle_time);
    beast::error_code error;
    try {
      if (beast::iequals(parser_.get()[http::field::expect], "100-continue")) {
        client_.transport.write("HTTP/1.1 100 Continue\r\n\r\n");
      }
      http::read(stream_, input_, parser_, error);
    } catch (const ConnectionLost& lost) {
      throw lost.timed_out ? HttpError(408, "the body came too slowly")
                           : HttpError(400, "the body was cut short");
    }
    if (error == http::error::body_limit) throw too_large();
    if (error) throw HttpError(400, "the body is not HTTP/1.1: " + error.message());
    return std::move(parser_.get().body());
  }

  void send(const Response& response, bool chunked, bool keep) {
    http::response<http::empty_body> head;
    head.result(static_cast<unsigned>(response.status));
    head.set(http::field::date, fmt::format("{:%a, %d %b %Y %T} GMT", fmt::gmtime(std::time(nullptr))));
    if (!response.content_type.empty()) head.set(http::field::content_type, response.content_type);
    for (const auto& [name, value] : response.headers) head.insert(name, clean_name(value));
    head.set(http::field::connection, keep ? "keep-alive" : "close");
    if (chunked) head.chunked(true);
    if (!response.stream && response.status != 204 && response.status != 304)
      head.content_length(response.body.size());

    const http::fields::writer fields(head, head.version(), head.result_int());
    const bool wants_body = parser_.get().method() != http::verb::head;
    client_.transport.set_patience(settings_.idle_time);
    // A small reply goes in one packet, and a large one is not copied.
    const std::string_view whole_body = wants_body ? response.body : std::string_view();
    const std::string_view first_piece = whole_body.substr(0, kPieceBytes);
    client_.transport.write(beast::buffers_to_string(fields.get()).append(first_piece));
    client_.transport.write(whole_body.substr(first_piece.size()));
    if (!response.stream || !wants_body) return;

    BodySink sink([&](std::string_view piece) {
      if (client_.transport.stopping()) throw ConnectionLost(false);
      client_.transport.set_patience(settings_.idle_time);
      client_.transport.write(chunked ? fmt::format("{:x}\r\n{}\r\n", piece.size(), piece) : piece);
    });
    std::ostream body(&sink);
    body.exceptions(std::ios::badbit);
    response.stream(body);
    body.flush();
    if (chunked) client_.transport.write("0\r\n\r\n");
  }

  const Client& client_;
  const Dispatcher& dispatcher_;
  const HttpSettings& settings_;
  UploadSlots& uploads_;
  beast::flat_buffer& input_;
  BeastStream stream_;
  Parser parser_;
  bool names_protocol_ = false;
  bool refused_framing_ = false;
  bool holds_upload_slot_ = false;
};

}  // namespace

void serve_connection(const Client& client, const Dispatcher& dispatcher, UploadSlots& uploads) {
  beast::flat_buffer input(kPieceBytes);
  // Beast reads as much at a time as the buffer has room for.
  input.reserve(kPieceBytes);
  while (Exchange(client, dispatcher, uploads, input).run()) {
    const auto until = Clock::now() + dispatcher.settings().idle_time;
    if (input.size() == 0 && !client.transport.wait_for_input(nullptr, until)) return;
  }
  client.transport.finish();
}

}  // namespace byway::api
