"""A page that is open, with a record of its errors and of what it asked for."""

from dataclasses import dataclass, field
from urllib.parse import urlsplit

from playwright.sync_api import Page

DESKTOP, PHONE = {"width": 1366, "height": 900}, {"width": 375, "height": 700}
SETTLE = "() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))"


@dataclass
class Visit:
    page: Page
    outside_requests: list[str] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)

    def __post_init__(self):
        self.page.on("request", self.note_request)
        self.page.on("console", self.note_message)
        self.page.on("pageerror", lambda error: self.errors.append(str(error)))

    def note_request(self, request):
        if urlsplit(request.url).scheme not in {"file", "data", "blob"}:
            self.outside_requests.append(request.url)

    def note_message(self, message):
        if message.type == "error":
            self.errors.append(f"{message.text} ({message.location['url']})")

    def look(self, viewport, theme="light"):
        self.page.set_viewport_size(viewport)
        self.page.evaluate("theme => { document.documentElement.dataset.theme = theme }", theme)
        self.page.evaluate(SETTLE)

    def texts(self, selector):
        return self.page.locator(selector).all_text_contents()
