"""What a cell shows is what ran, or is marked; and the page's Python does not mislead."""

import pytest
from playwright.sync_api import expect

from tests.support.pages import SAMPLE
from tests.support.reader import (
    PATIENCE,
    add_cell,
    address,
    button,
    code_in,
    result,
    run,
    visit,
    write,
)

RIGHT = "total = lambda numbers: sum(numbers)"


@pytest.fixture(scope="module")
def shared(browser, small_site):
    with visit(browser, address(small_site, SAMPLE)) as page:
        yield page


@pytest.fixture
def page(shared):
    """The page, with Python still loaded, and cleared of work afterwards."""
    yield shared
    # As if another tab had done it, so that the page follows with no reload.
    # The first time, the page keeps in History what it was showing.
    for _ in range(2):
        shared.evaluate("""() => {
            const keys = Object.keys(localStorage).filter((key) => key.startsWith("wrmc/1/"));
            for (const key of keys) localStorage.removeItem(key);
            dispatchEvent(new StorageEvent("storage", { key: "wrmc/1/" }));
        }""")


def is_stale(block):
    return block.get_attribute("data-stale") is not None


def test_an_output_is_marked_while_the_code_above_differs_from_what_it_ran_on(page):
    first, second = page.locator("[data-runnable=cell]").all()[:2]
    assert page.locator("[data-stale]").count() == 0
    write(first, code_in(first).replace("rho=0.4", "rho=0.5"))
    assert [is_stale(first), is_stale(second)] == [True, True]
    expect(second).to_contain_text("Out of date: code above has changed")
    run(second)
    assert [is_stale(first), is_stale(second)] == [True, False]
    button(first, "Reset").click()
    assert [is_stale(first), is_stale(second)] == [False, True]
    button(first, "Undo").click()
    assert "rho=0.5" in code_in(first)
    assert not is_stale(second)
    button(second, "Reset").click()
    assert is_stale(second)  # the book's output, below an edit


def test_a_verdict_lasts_as_long_as_its_answer_and_a_reset_can_be_undone(page):
    earlier, block = (page.locator("[data-runnable=exercise]").nth(n) for n in (0, -1))
    run(block, RIGHT, "Check")
    run(block)
    write(earlier, "sum = min = np = 0")
    assert (block.get_attribute("data-verdict"), is_stale(block)) == ("right", False)
    assert run(block, name="Check").startswith("Right")
    said = run(block, "total = len", "Check")
    with page.context.new_page() as other:
        other.goto(page.url)
        there = other.locator("[data-runnable=exercise]").last
        assert (there.get_attribute("data-verdict"), result(there)) == ("wrong", said)
        run(block, RIGHT, "Check")
        expect(there).to_have_attribute("data-verdict", "right")
        button(block, "Reset").click()
        expect(button(there, "Undo")).to_be_visible()
    button(block, "Undo").click()
    assert (code_in(block), block.get_attribute("data-verdict")) == (RIGHT, "right")
    write(page.locator("[data-runnable=cell]").first, "pass")
    assert is_stale(block)


def test_own_cells_see_those_above_disturb_none_and_keep_their_places(page):
    first, second = page.locator("[data-runnable=cell]").all()[:2]
    last = add_cell(first, "print(mine, chain)")
    add_cell(add_cell(first, "mine = len(chain.pi)"), "chain = np = None")
    assert run(last) == "3 None"
    assert not is_stale(second)
    assert run(second) == "3 values on 3 states"
    button(last, "Delete").click()
    page.keyboard.press("Enter")  # Undo has the focus
    with page.context.new_page() as other:
        other.goto(page.url)
        codes = other.locator("[data-runnable=own] .cell_input pre")
        expect(codes).to_have_text(
            ["mine = len(chain.pi)", "chain = np = None", "print(mine, chain)"]
        )


def test_a_slow_function_skips_to_the_last_position_of_its_slider(page):
    code = "import time\nwrmc.interact(lambda m: time.sleep(0.3) or m * m, m=(1, 99))"
    block = add_cell(page.locator("[data-runnable]").first, code)
    assert run(block).split() == ["m", "50", "2500"]
    block.locator(".sliders-result").evaluate("""(box) => {
        window.seen = [];
        const note = () => seen.push(box.textContent.trim());
        new MutationObserver(note).observe(box, {childList: true});
        const slider = box.parentElement.querySelector("input");
        for (let m = 1; m <= 40; m++) {
            slider.value = m;
            slider.dispatchEvent(new Event("input"));
        }
    }""")
    assert result(block).split() == ["m", "40", "1600"]
    assert page.evaluate("seen") == ["1", "1600"]
    assert run(block, code.replace("m * m", "-m")).split() == ["m", "40", "-40"]
    assert run(block, code.replace("99", "3")).split() == ["m", "2", "4"]


def test_new_random_numbers_above_mark_an_output_and_the_same_ones_do_not(page):
    above = add_cell(page.locator("[data-runnable]").first, "pass")
    below = add_cell(above, "x")
    for seed in 0, None:
        first = run(above, f"x = np.random.default_rng({seed}).random(); x")
        assert run(below) == first
        run(above)
        assert is_stale(below) == (seed is None)


def test_an_unseeded_draw_has_one_value_with_a_name_of_the_books_and_after_stop(page):
    above = add_cell(
        page.locator("[data-runnable]").first, "x = np.random.default_rng().random(); x"
    )
    below = add_cell(above, "chain\nx")
    write(above, code_in(above).replace("; x", ", hash('a'); x"))
    value = run(below)
    assert run(above) == value
    endless = add_cell(below, "while True: pass")
    button(endless, "Run").click()
    button(endless, "Stop").click()
    assert (run(below), is_stale(above), is_stale(below)) == (value, False, False)
    assert (run(above) != value, is_stale(below)) == (True, True)


def test_a_verdict_is_out_of_date_once_an_answer_between_may_set_what_it_took(page):
    earlier, block = (page.locator("[data-runnable=exercise]").nth(n) for n in (0, -1))
    run(block, "total = lambda numbers: sum(numbers) if True else k", "Check")
    assert (block.get_attribute("data-verdict"), is_stale(block)) == ("right", False)
    write(earlier, "k = 5")
    assert is_stale(block)


def test_a_file_that_a_cell_writes_is_there_for_the_next_and_goes_with_its_line(page):
    first = page.locator("[data-runnable]").first
    below = add_cell(first, "np.load('a.npz')['x'], open('/tmp/b').read()")
    writing = (
        "np.savez_compressed('a', x=1); __import__('pathlib').Path('/tmp/b').write_bytes(b'2')"
    )
    write(first, writing)
    assert run(below) == run(below) == "(array(1), '2')"
    button(first, "Reset").click()
    assert "FileNotFoundError" in run(below, "open('/tmp/b')")


def test_a_cell_above_that_had_to_be_stopped_is_then_left_out(page):
    endless = add_cell(page.locator("[data-runnable]").first, "while True: pass")
    below = add_cell(endless, "6 * 7")
    button(below, "Run").click()
    expect(below.locator(f"a[href='#{endless.get_attribute('id')}']")).to_be_visible(
        timeout=PATIENCE
    )
    button(below, "Stop").click()
    note, *_, value = run(below).splitlines()
    assert (note, value) == ("A cell above was stopped, so this Run leaves it out.", "42")


def test_new_draws_do_not_mark_a_cell_that_they_cannot_reach(page):
    above = add_cell(page.locator("[data-runnable]").first, "print(np.random.rand())")
    below = add_cell(above, "2 + 2")
    for block in above, below, above:
        run(block)
    assert not is_stale(below)


def test_a_cell_that_changes_nothing_outside_it_is_not_run_again(page):
    above = add_cell(page.locator("[data-runnable]").first, "import time; t = time.time(); chain")
    below = add_cell(above, "t")
    assert run(below) == run(below)


def test_a_size_that_the_page_cannot_hold_is_named(page):
    block = page.locator("[data-runnable]").first
    for code in "[0] * 10**10", "np.random.default_rng().normal(size=10**10)", "np.ones(10**9)":
        assert "too large for the page" in run(block, code)


def test_tab_indents_but_never_traps_the_keyboard(page):
    block = add_cell(page.locator("[data-runnable]").first, "")
    for key in "Tab", "Tab", "x":
        page.keyboard.press(key)
    assert code_in(block) == " " * 8 + "x"
    expect(block.get_by_text("To leave, press Esc and then Tab")).to_be_visible()
    for key in "Escape", "Tab", "Shift+Tab", "Tab":  # out, back in, and straight through
        page.keyboard.press(key)
    expect(button(block, "Run")).to_be_focused()
    assert code_in(block) == " " * 8 + "x"


def test_the_books_sliders_start_python_themselves(browser, small_site):
    with visit(browser, address(small_site, SAMPLE)) as page:
        block = page.locator("[data-runnable]:has(.sliders)")
        before = block.locator("img").get_attribute("src")
        block.get_by_role("slider", name="rho").press("End")
        expect(block.locator("img")).not_to_have_attribute("src", before, timeout=PATIENCE)
        assert result(block).split() == ["alpha", "2", "rho", "0.9", "m", "3"]


def test_integers_do_not_overflow_in_silence(page):
    block = page.locator("[data-runnable]").first
    code = "print((np.arange(60_000) ** 2).mean(), np.arange(10**5).sum(), np.prod(range(1, 16)))"
    mean, total, product = run(block, code).split()
    assert (round(float(mean)), total, product) == (1_199_970_000, "4999950000", "1307674368000")
    assert (
        run(block, "print(np.array([3e9]).astype(int), np.lcm(100003, 100019))")
        == "[3000000000] 10002200057"
    )
    assert "integers have 32 bits" in run(block, "x = np.arange(60_000); x *= x")


def test_large_arrays_work_and_memory_that_runs_out_comes_back(page):
    block = page.locator("[data-runnable]").first
    assert run(block, "x = np.ones(10**8); y = np.ones(10**8); z = x + y; print(z[-1])") == "2.0"
    assert run(block, "L = []\nwhile True: L.append(np.ones(10**6))").startswith("Out of memory")
    assert run(block, "print('é', 6 * 7)") == "é 42"
