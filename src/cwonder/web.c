#include "cwonder/web.h"

#include <civetweb.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/file.h"
#include "base/installed.h"
#include "base/log.h"
#include "base/maths.h"
#include "base/text.h"
#include "cwonder/commands_json.h"

enum { OK = 200, FORBIDDEN = 403, NOT_FOUND = 404, NOT_ALLOWED = 405, FILE_THREADS = 8 };

static const struct {
    const char *ending, *type;
} types[] = {{".html", "text/html"},
             {".css", "text/css"},
             {".js", "text/javascript"},
             {".svg", "image/svg+xml"}};

static int answer(struct mg_connection *connection, int status, const char *type, const char *text)
{
    const kf_web *web = mg_get_user_data(mg_get_context(connection));
    char extra[1024] = "";
    if (status == OK) {
        /* Older versions of Safari do not count a WebSocket as 'self'. */
        const char *host = mg_get_header(connection, "Host");
        kf_text_append(extra, sizeof extra,
                       "Content-Security-Policy: default-src 'self'; img-src 'self' data:; "
                       "connect-src 'self' ws://%.255s wss://%.255s; frame-ancestors 'none'\r\n",
                       host, host);
        kf_web_gate_cookie(web->gate, extra, sizeof extra);
    }
    mg_printf(connection,
              "HTTP/1.1 %d %s\r\n"
              "Content-Type: %s; charset=utf-8\r\n"
              "Content-Length: %zu\r\n"
              "X-Content-Type-Options: nosniff\r\n"
              "Referrer-Policy: same-origin\r\n"
              "Cache-Control: no-store\r\n"
              "Connection: close\r\n%s\r\n",
              status, mg_get_response_code_text(connection, status), type, strlen(text), extra);
    mg_write(connection, text, strlen(text));
    return status;
}

/* The folder is flat, so a name with a slash in it is none of ours. */
static int send_file(struct mg_connection *connection, const kf_web *web, const char *name)
{
    for (int i = 0; i < KF_COUNT(types) && *name != '.' && !strchr(name, '/'); i++) {
        char path[PATH_MAX] = "";
        kf_text_append(path, sizeof path, "%s/%s", web->folder, name);
        char *text =
            kf_text_ends_with(path, types[i].ending) ? kf_file_read(path, NULL, NULL) : NULL;
        if (text) {
            answer(connection, OK, types[i].type, text);
            free(text);
            return OK;
        }
    }
    return answer(connection, NOT_FOUND, "text/plain", "There is no such file.");
}

/* Returns the status, or 0 to let CivetWeb go on to the WebSocket. */
static int on_request(struct mg_connection *connection)
{
    const kf_web *web = mg_get_user_data(mg_get_context(connection));
    const struct mg_request_info *request = mg_get_request_info(connection);
    const char *refusal = kf_web_gate_refusal(web->gate, connection), *route = request->local_uri;
    if (refusal)
        return answer(connection, FORBIDDEN, "text/plain", refusal);
    if (strcmp(request->request_method, "GET") != 0 || !route || *route != '/')
        return answer(connection, NOT_ALLOWED, "text/plain", "Expected GET.");
    if (strcmp(route, "/socket") == 0)
        return 0;
    if (strcmp(route, "/commands.json") == 0)
        return answer(connection, OK, "application/json", web->commands);
    return send_file(connection, web, route[1] ? route + 1 : "index.html");
}

static bool find_folder(kf_web *web, kf_error *error)
{
    return kf_file_is_folder(kf_installed_data("page", web->folder)) ||
           kf_fail(error, "the page's files are missing from %s", web->folder);
}

bool kf_web_start(kf_web *web, const kf_web_gate *gate, kf_error *error)
{
    if (!find_folder(web, error))
        return false;
    web->pages = kf_pages_new(error);
    if (!web->pages)
        return false;
    web->gate = gate;
    web->commands = kf_commands_json();
    const kf_peer_text own = kf_peer_format(&gate->address);
    char address[32], threads[8];
    snprintf(address, sizeof address, "%s:%s", own.host, own.port);
    snprintf(threads, sizeof threads, "%d", KF_MAX_PAGES + FILE_THREADS);
    // clang-format off
    const char *options[] = {
        "listening_ports", address,
        "num_threads", threads,
        "tcp_nodelay", "1",
        "request_timeout_ms", "5000",
        "enable_websocket_ping_pong", "yes", /* five that are not answered end a connection */
        "websocket_timeout_ms", "3000",
        NULL};
    // clang-format on
    mg_init_library(MG_FEATURES_WEBSOCKET);
    web->server = mg_start(&(struct mg_callbacks){.begin_request = on_request}, web, options);
    if (!web->server)
        return kf_fail(error, "cannot listen on TCP %s: is it in use, or another host's?", address);
    kf_pages_serve(web->pages, web->server, "/socket");
    kf_log("the page is at http://%s/", address);
    return true;
}

void kf_web_stop(kf_web *web)
{
    if (!web->pages)
        return;
    kf_pages_stop(web->pages);
    if (web->server)
        mg_stop(web->server);
    mg_exit_library();
    kf_pages_free(web->pages);
    free(web->commands);
}
