// HTTP/1.1 (RFC 9112): read the head, admit it, read the body, answer on a worker, send the reply.

#include "api/http/connection.hpp"

#include <fmt/chrono.h>

#include <boost/asio/write.hpp>
#include <boost/beast/core/buffers_to_string.hpp>
#include <boost/beast/core/flat_buffer.hpp>
#include <boost/beast/http/empty_body.hpp>
#include <boost/beast/http/read.hpp>
#include <boost/beast/websocket/rfc6455.hpp>
#include <ostream>

#include "api/http/access.hpp"
#include "base/ranges.hpp"
#include "base/text.hpp"
#include "server/log.hpp"

namespace byway::api {
namespace {

namespace http = beast::http;
using net::ErrorCode;

constexpr std::size_t kMaxHeadBytes = 16384;
constexpr std::size_t kPieceBytes = 65536;
constexpr std::size_t kConcurrentUploads = 2;
constexpr std::chrono::milliseconds kHeadTime = std::chrono::seconds(10);

/// Hands on what is written to it, in pieces.
class BodySink : public std::streambuf {
 public:
  explicit BodySink(std::function<void(std::string_view)> send)
      : send_(std::move(send)), piece_(kPieceBytes, '\0') {
    setp(piece_.data(), piece_.data() + piece_.size());
  }
  std::string_view unsent() const { return {pbase(), pptr()}; }

 protected:
  int_type overflow(int_type letter) override {
    send_(unsent());
    setp(pbase(), epptr());
    return letter == traits_type::eof() ? 0 : sputc(traits_type::to_char_type(letter));
  }

 private:
  std::function<void(std::string_view)> send_;
  std::string piece_;
};

std::string head_of(const Response& response, bool chunked, bool keep) {
  http::response<http::empty_body> head;
  head.result(static_cast<unsigned>(response.status));
  head.set(http::field::date, fmt::format("{:%a, %d %b %Y %T} GMT", fmt::gmtime(std::time(nullptr))));
  if (!response.content_type.empty()) head.set(http::field::content_type, response.content_type);
  for (const auto& [name, value] : response.headers) head.insert(name, clean_name(value));
  head.set(http::field::connection, keep ? "keep-alive" : "close");
  if (chunked) head.chunked(true);
  if (!response.stream && response.status != 204 && response.status != 304)
    head.content_length(response.body.size());
  return beast::buffers_to_string(http::fields::writer(head, head.version(), head.result_int()).get());
}

/// As opposed to a connection that was lost or too slow.
bool is_bad_syntax(ErrorCode error) {
  return error.category() == make_error_code(http::error::bad_method).category() &&
         error != http::error::end_of_stream && error != http::error::partial_message;
}

/// One request and its reply. One step is pending at a time, and keeps it alive. It is destroyed on the loop.
class Exchange : public std::enable_shared_from_this<Exchange> {
 public:
  /// `input` is what the last exchange read beyond its request.
  explicit Exchange(std::shared_ptr<Client> client,
                    beast::flat_buffer input = beast::flat_buffer(kPieceBytes))
      : client_(std::move(client)),
        socket_(*client_->socket),
        shared_(client_->shared),
        settings_(shared_.dispatcher->settings()),
        input_(std::move(input)) {
    // Beast reads as much at a time as the buffer has room for.
    input_.reserve(kPieceBytes);
    parser_.header_limit(kMaxHeadBytes);
    // The limit depends on the route, which is not known yet.
    parser_.body_limit(UINT64_MAX);
  }
  ~Exchange() { shared_.uploads -= is_upload_ ? 1 : 0; }

  void begin_connection() {
    if (!settings_.tls) return read_head({});
    allow(std::min(kHeadTime, settings_.idle_time));
    socket_.start_tls(settings_.tls, net::Stream::TlsRole::server, {}, then(&Exchange::read_head));
  }

 private:
  net::Socket::Completion then(void (Exchange::*step)(ErrorCode)) {
    return [self = shared_from_this(), step](ErrorCode error, std::size_t) { ((*self).*step)(error); };
  }

  void allow(net::Clock::duration patience) { socket_.set_patience(client_->unless_stopping(patience)); }

  void await_request() {
    if (input_.size() > 0) return read_head({});
    allow(settings_.idle_time);
    socket_.async_read_some(input_.prepare(kPieceBytes),
                            [self = shared_from_this()](ErrorCode error, std::size_t size) {
                              self->input_.commit(size);
                              self->read_head(error);
                            });
  }

  void read_head(ErrorCode error) {
    if (error) return;
    allow(std::min(kHeadTime, settings_.idle_time));
    http::async_read_header(socket_, input_, parser_, then(&Exchange::admit));
  }

  void admit(ErrorCode error) {
    if (shared_.stopping) return;
    if (error == asio::error::timed_out && parser_.got_some())
      return turn_down(408, "the request's head came too slowly");
    if (error == http::error::header_limit) return turn_down(431, "a request's head may have 16 KiB at most");
    if (is_bad_syntax(error)) return turn_down(400, "this is not HTTP/1.1: " + error.message());
    if (error) return;
    if (client_->turned_away)
      return turn_down(503,
                       fmt::format("the server has its limit of {} connections", settings_.max_connections));

    const auto& head = parser_.get();
    Request request{.method = std::string(head.method_string()),
                    .client = socket_.peer().address.to_string()};
    for (const auto& field : head) {
      std::string& value = request.headers[lower_case(std::string(field.name_string()))];
      value += (value.empty() ? "" : ", ") + std::string(field.value());
    }
    // RFC 9112 section 6.3: the body's length would be unknown.
    if (const auto coding = request.header("transfer-encoding"); coding && lower_case(*coding) != "chunked")
      return turn_down(400, "the only Transfer-Encoding here is chunked");
    call_ = shared_.dispatcher->admit(std::move(request), std::string(head.target()),
                                      Dispatcher::Source::network);
    if (call_.refusal || call_.operation == nullptr || parser_.is_done()) return answer();
    admit_body();
  }

  std::size_t body_limit() const {
    return call_.operation->takes_uploads ? settings_.max_upload_bytes : settings_.max_body_bytes;
  }

  void admit_body() {
    if (parser_.content_length().value_or(0) > body_limit()) return take_body(http::error::body_limit);
    if (parser_.content_length().value_or(body_limit()) > settings_.max_body_bytes) {
      if (shared_.uploads == kConcurrentUploads) return refuse(503, "other large uploads are in progress");
      is_upload_ = true;
      ++shared_.uploads;
    }
    parser_.body_limit(body_limit());
    if (!beast::iequals(parser_.get()[http::field::expect], "100-continue")) return read_body({});
    output_ = "HTTP/1.1 100 Continue\r\n\r\n";
    write(then(&Exchange::read_body));
  }

  void read_body(ErrorCode error) {
    if (error) return take_body(error);
    output_.clear();
    allow(settings_.idle_time);
    http::async_read(socket_, input_, parser_, then(&Exchange::take_body));
  }

  void take_body(ErrorCode error) {
    if (error == http::error::body_limit) {
      return refuse(
          413, fmt::format("the body may have {} bytes at most ({} in the [http] settings)", body_limit(),
                           call_.operation->takes_uploads ? "max_upload_bytes" : "max_body_bytes"));
    }
    if (error == asio::error::timed_out) return refuse(408, "the body came too slowly");
    if (is_bad_syntax(error)) return refuse(400, "the body is not HTTP/1.1: " + error.message());
    if (error) return refuse(400, "the body was cut short");
    call_.request.body = std::move(parser_.get().body());
    answer();
  }

  /// For a request that has no route yet.
  void turn_down(int status, const std::string& detail) {
    response_ = problem_response(status, detail);
    output_ = head_of(response_, false, false);
    send_rest();
  }

  void refuse(int status, const std::string& detail) {
    call_.refusal = std::make_exception_ptr(HttpError(status, detail));
    answer();
  }

  void answer() {
    socket_.set_patience({});
    shared_.workers.run([self = shared_from_this()]() mutable {
      const bool answered = self->answer_on_worker();
      net::Loop& loop = self->shared_.loop;
      loop.post([self = std::move(self), answered] {
        if (answered) self->send_rest();
      });
    });
  }

  /// Leaves the head, or the end of a streamed reply, in `output_`. False if the connection is of no more
  /// use.
  bool answer_on_worker() try {
    response_ = shared_.dispatcher->answer(call_);
    if (response_.events && beast::websocket::is_upgrade(parser_.get())) return true;
    if (response_.events) response_ = problem_response(426, "this route is a WebSocket");
    const bool chunked = response_.stream && parser_.get().version() >= 11;
    keep_ = parser_.is_done() && parser_.get().keep_alive() && (chunked || !response_.stream) &&
            !shared_.stopping;
    output_ = head_of(response_, chunked, keep_);
    // It may hold the last reference to a plan, which takes too long to free on the loop.
    const auto stream = std::exchange(response_.stream, nullptr);
    if (stream && parser_.get().method() != http::verb::head) write_stream(stream, chunked);
    return true;
  } catch (const boost::system::system_error& lost) {
    logging::debug("dropped {}: {}", call_.request.client, lost.code().message());
    return false;
  } catch (const std::exception& error) {
    logging::error("HTTP with {}: {}", call_.request.client, error.what());
    return false;
  }

  /// On the worker, which waits for each full piece to be sent.
  void write_stream(const std::function<void(std::ostream&)>& stream, bool chunked) {
    const auto append = [&](std::string_view piece) {
      if (!piece.empty()) output_ += chunked ? fmt::format("{:x}\r\n{}\r\n", piece.size(), piece) : piece;
    };
    BodySink sink([&](std::string_view piece) {
      if (shared_.stopping) throw boost::system::system_error(asio::error::shut_down);
      append(piece);
      const auto sent = std::make_shared<std::promise<ErrorCode>>();
      auto result = sent->get_future();
      shared_.loop.post(
          [this, sent] { write([sent](ErrorCode error, std::size_t) { sent->set_value(error); }); });
      if (const ErrorCode error = result.get()) throw boost::system::system_error(error);
      output_.clear();
    });
    std::ostream body(&sink);
    body.exceptions(std::ios::badbit);
    stream(body);
    append(sink.unsent());
    if (chunked) output_ += "0\r\n\r\n";
  }

  void write(net::Socket::Completion done, std::string_view body = {}) {
    allow(settings_.idle_time);
    const std::array<asio::const_buffer, 2> buffers{asio::buffer(output_),
                                                    asio::buffer(body.data(), body.size())};
    asio::async_write(socket_, buffers, std::move(done));
  }

  void send_rest() {
    if (response_.events) {
      const bool names_protocol = holds(header_list(call_.request, "sec-websocket-protocol"), kEventProtocol);
      return serve_events(client_, parser_.get(), names_protocol, response_);
    }
    write(then(&Exchange::end),
          parser_.get().method() == http::verb::head ? std::string_view() : response_.body);
  }

  void end(ErrorCode error) {
    if (error) return;
    if (keep_) return std::make_shared<Exchange>(client_, std::move(input_))->await_request();
    socket_.finish(client_->unless_stopping(kLingerTime), [client = client_](ErrorCode, std::size_t) {});
  }

  std::shared_ptr<Client> client_;
  net::Socket& socket_;
  HttpListener::Shared& shared_;
  const HttpSettings& settings_;
  beast::flat_buffer input_;
  http::request_parser<http::string_body> parser_;
  Call call_;
  Response response_;
  std::string output_;
  bool is_upload_ = false;
  bool keep_ = false;
};

}  // namespace

void serve_http(std::shared_ptr<Client> client) {
  std::make_shared<Exchange>(std::move(client))->begin_connection();
}

}  // namespace byway::api
