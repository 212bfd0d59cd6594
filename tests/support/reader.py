"""What a reader does on a page whose cells run."""

from contextlib import contextmanager
from urllib.parse import urlsplit

from playwright.sync_api import expect

from tests.support.pages import built_page

PATIENCE = 240_000  # milliseconds; only a hang takes so long
# Playwright does not hear of Firefox's downloads, so this reads the file whose link is clicked.
CATCH_DOWNLOAD = """() => {
    window.saved = "";
    const files = new Map();
    const { createObjectURL } = URL;
    URL.createObjectURL = (file) => {
        const address = createObjectURL(file);
        files.set(address, file);
        return address;
    };
    HTMLAnchorElement.prototype.click = function () {
        if (!this.download || !files.has(this.href)) return HTMLElement.prototype.click.call(this);
        files.get(this.href).text().then((text) => (window.saved = text));
    };
}"""


def stillness(browser):
    """Return the options that stop animations. Firefox was given that setting when it started."""
    return {"reduced_motion": "reduce"} if browser.browser_type.name == "chromium" else {}


@contextmanager
def visit(browser, address, script="", typeset=False, **options):
    """Open a page in a fresh profile. It may not fail, or ask any other host for anything."""
    with browser.new_context(**stillness(browser), **options) as context:
        faults, host = [], urlsplit(address).netloc
        context.on("weberror", lambda error: faults.append(str(error.error)))
        context.on(
            "request",
            lambda request: (
                request.url.startswith("http")
                and urlsplit(request.url).netloc != host
                and faults.append(request.url)
            ),
        )
        if not typeset:  # it is most of a page's loading time
            context.route("**/tex-svg*.js*", lambda route: route.abort())
        context.add_init_script(script)
        page = context.new_page()
        page.goto(address)
        yield page
        assert faults == [], faults


def address(site, name):
    return built_page(site, name).as_uri()


def go(page, address):
    page.evaluate("document.fonts.ready.then(() => {})")  # Firefox reports a font that is cut off
    page.goto(address)


def downloaded(page, control):
    """Press a control, and return the text of the file that it saves."""
    if page.context.browser.browser_type.name == "chromium":
        with page.expect_download(timeout=PATIENCE) as started:
            control.dispatch_event("click")
        return started.value.path().read_text("utf-8")
    page.evaluate(CATCH_DOWNLOAD)
    control.dispatch_event("click")
    return page.wait_for_function("window.saved", timeout=PATIENCE).json_value()


def add_cell(block, code):
    """Add a cell below a block, type into it, and return it."""
    button(block, "Add a cell").click()
    block.page.keyboard.insert_text(code)
    name = block.page.evaluate("document.activeElement.closest('[data-runnable=own]').id")
    return block.page.locator(f"#{name}")


def unfold(page):
    page.evaluate("document.querySelectorAll('details.solution').forEach((d) => (d.open = true))")


def button(block, name):
    return block.get_by_role("button", name=name, exact=True)


def write(block, code):
    block.get_by_role("textbox").press("ControlOrMeta+a")
    block.page.keyboard.press("Backspace")  # or Playwright leaves a blank line in Firefox
    block.page.keyboard.insert_text(code)


def code_in(block):
    return block.locator(".cell_input pre").text_content().removesuffix("\n")


def result(block):
    expect(block).to_have_attribute("aria-busy", "false", timeout=PATIENCE)
    return block.locator("output").inner_text().strip()


def run(block, code=None, name="Run"):
    if code is not None:
        write(block, code)
    button(block, name).click()
    return result(block)


def open_my_work(page, site):
    go(page, address(site, "my-work"))
    expect(button(page, "Save my work")).to_be_enabled(timeout=60_000)
