"""Polite HTTP to one site: one request at a time, paced, retried, and never past a block."""

import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from http import HTTPStatus
from typing import TypeVar
from urllib.parse import urljoin, urlsplit

import requests
import urllib3

from wording import Message

T = TypeVar("T")

MOST_BYTES = 200_000_000
MOST_REDIRECTS = 5
LONGEST_WAIT_SECONDS = 900
TIMEOUTS_PER_REPLY = 20  # bounds a reply that trickles in without ever falling silent
CHALLENGE_MARKS = (b"cf_chl_opt", b"<title>just a moment", b"<title>attention required")


class FetchError(Exception):
    """A request gave nothing usable. The message says why."""


class Missing(FetchError):
    """The site has no such thing, or only on another host. Asking again now would not help."""


class Unavailable(FetchError):
    """The site failed, or its reply was cut off or garbled. It may do better later."""


class Blocked(FetchError):
    """The site does not want our requests, so no more are sent."""


class _Busy(Unavailable):
    def __init__(self, status: int, seconds: float) -> None:
        super().__init__(Message("fetch.status", status=status))
        self.status, self.seconds = status, seconds


@dataclass(frozen=True, kw_only=True)
class RequestPolicy:
    user_agent: str
    seconds_between_requests: float
    timeout_seconds: float
    attempts: int


class Site:
    def __init__(
        self, base_url: str, policy: RequestPolicy, sleep: Callable[[float], None] = time.sleep
    ) -> None:
        self.base_url = base_url
        self.host = urlsplit(base_url).netloc
        self._policy = policy
        self._sleep = sleep
        self._pause = 0.0
        self._last_reply = time.monotonic()
        self._session = _SessionWithoutRedirects()
        self._session.headers["User-Agent"] = policy.user_agent

    def close(self) -> None:
        self._session.close()

    def get(self, address: str, accept: Callable[[bytes], T], query: Mapping[str, str] | None = None) -> T:
        """What `accept` makes of the reply. It raises Unavailable to have a damaged one fetched again."""
        url = self.base_url + address if address.startswith("/") else address
        attempt = 1
        while True:
            try:
                return accept(self._follow(url, query))
            except Unavailable as error:
                asked = error.seconds if isinstance(error, _Busy) else 0
                if asked > LONGEST_WAIT_SECONDS:
                    raise Blocked(Message("fetch.long_pause", minutes=asked / 60)) from None
                backoff = min(self._policy.seconds_between_requests * 2**attempt, LONGEST_WAIT_SECONDS)
                self._pause = max(asked, backoff)
                if attempt < self._policy.attempts:
                    attempt += 1
                elif isinstance(error, _Busy) and error.status == HTTPStatus.TOO_MANY_REQUESTS:
                    raise Blocked(Message("fetch.too_many_requests")) from None
                else:
                    raise

    def _follow(self, url: str, query: Mapping[str, str] | None) -> bytes:
        for _ in range(MOST_REDIRECTS + 1):
            if not self._is_here(url):
                raise Missing(Message("fetch.other_host"))
            reply = self._request(url, query)
            if isinstance(reply, bytes):
                return reply
            url, query = reply, None
        raise Missing(Message("fetch.endless_redirects"))

    def _is_here(self, url: str) -> bool:
        """Judged by the parser that makes the connection, as parsers disagree on odd addresses."""
        try:
            return _origin(url) == _origin(self.base_url)
        except ValueError:
            return False

    def _request(self, url: str, query: Mapping[str, str] | None) -> bytes | str:
        """The body, or the address that the reply redirects to."""
        if (wait := self._last_reply + self._pause - time.monotonic()) > 0:
            self._sleep(wait)
        self._pause = self._policy.seconds_between_requests
        timeout = self._policy.timeout_seconds
        try:
            with self._session.get(url, params=query, timeout=timeout, stream=True) as response:
                if response.is_redirect:
                    return urljoin(response.url, response.headers["Location"])
                body = _read_body(response, timeout * TIMEOUTS_PER_REPLY)
        except (requests.Timeout, urllib3.exceptions.TimeoutError):
            raise Unavailable(Message("fetch.silent", seconds=timeout)) from None
        except requests.exceptions.SSLError:
            raise Unavailable(Message("fetch.not_secure")) from None
        except requests.RequestException:
            raise Unavailable(Message("fetch.unreachable")) from None
        except urllib3.exceptions.HTTPError:
            raise Unavailable(Message("fetch.reply_cut_off")) from None
        except ValueError:
            raise Missing(Message("fetch.bad_redirect")) from None
        finally:
            self._last_reply = time.monotonic()
        _check_status(response, body)
        return body


class _SessionWithoutRedirects(requests.Session):
    """With `allow_redirects=False`, requests would still read a redirect's whole body, unbounded."""

    def get_redirect_target(self, resp: requests.Response) -> None:
        return None


def _origin(url: str) -> tuple[str | None, str | None, int]:
    parts = urllib3.util.parse_url(url)
    return parts.scheme, parts.host, parts.port or (443 if parts.scheme == "https" else 80)


def _read_body(response: requests.Response, seconds: float) -> bytes:
    body, deadline = bytearray(), time.monotonic() + seconds
    while chunk := response.raw.read1(1 << 16, decode_content=True):
        body += chunk
        if len(body) > MOST_BYTES:
            raise Missing(Message("fetch.too_large", most=MOST_BYTES // 1000000))
        if time.monotonic() > deadline:
            raise Unavailable(Message("fetch.too_slow", seconds=seconds))
    return bytes(body)


def _check_status(response: requests.Response, body: bytes) -> None:
    status, start = response.status_code, body[:20_000].lstrip().lower()
    looks_like_a_challenge = start.startswith(b"<") and any(mark in start for mark in CHALLENGE_MARKS)
    if response.headers.get("cf-mitigated") == "challenge" or looks_like_a_challenge:
        raise Blocked(Message("fetch.challenge"))
    if status in (HTTPStatus.UNAUTHORIZED, HTTPStatus.FORBIDDEN):
        raise Blocked(Message("fetch.access_refused", status=status))
    if status in (HTTPStatus.REQUEST_TIMEOUT, HTTPStatus.TOO_MANY_REQUESTS) or status >= 500:
        raise _Busy(status, _seconds_asked(response.headers.get("Retry-After", "")))
    if status != HTTPStatus.OK:
        raise Missing(Message("fetch.status", status=status))


def _seconds_asked(retry_after: str) -> float:
    """Retry-After is a number of seconds or a date."""
    if retry_after.strip().isdecimal():
        return float(retry_after)
    try:
        moment = parsedate_to_datetime(retry_after)
    except ValueError:
        return 0
    return (moment.replace(tzinfo=moment.tzinfo or UTC) - datetime.now(UTC)).total_seconds()
