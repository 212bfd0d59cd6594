"""The workbench, from its form to its link."""

import pytest
from playwright.sync_api import expect

from tests.support.reader import address, button, go, result, run, visit
from wrmc import Chain, alpha_rule, models, proposals

pytestmark = pytest.mark.page("workbench")


@pytest.fixture
def form(browser, site):
    with visit(browser, address(site, "workbench")) as page:
        yield page.locator("form.workbench")


def variances(form):
    result(form)
    cells = form.locator("table").first.locator("td:nth-child(2)").all_inner_texts()
    return pytest.approx([float(cell) for cell in cells[:3]], rel=1e-5)


def exact(chain, f):
    return [chain.variance(f, [b * x for x in f]) for b in (0, 1, chain.best_b(f))]


def test_the_books_models(form):
    assert "hurts: it raises the variance by 13.9%" in run(form)
    assert variances(form) == exact(*models.counterexample())
    expect(form.locator("output img")).to_have_count(2)
    form.get_by_label("Rule").select_option("Boltzmann")
    assert variances(form) == exact(*models.counterexample(alpha=1))
    for place in range(form.locator("option[data-pi]").count()):
        form.get_by_label("Start from").select_option(index=place)
        assert result(form).startswith("Recycling helps")


def test_a_fault_is_marked_and_the_mended_chain_travels_in_a_link(form):
    for name, text in {"pi": "1, 2", "Q": "0.25\t0.75\n1\tO", "f": "[3, −1e1]"}.items():
        form.locator(f"[name={name}]").fill(text)
    assert run(form) == ""
    expect(form.locator("[aria-invalid] ")).to_have_attribute("name", "Q")
    expect(form.locator("mark")).to_have_text("O")
    form.locator("[name=Q]").fill("0.25\t0.75\n1\t0")
    form.locator("[name=m]").fill("3")
    form.locator("[name=alpha]").fill("1.25")
    sets = proposals.independent([[0.25, 0.75], [1, 0]], 3)
    expected = exact(Chain([1, 2], sets, alpha_rule(1.25)), [3, -10])
    assert variances(form) == expected
    expect(form.locator("mark, [aria-invalid]")).to_have_count(0)
    button(form, "Copy link").click()
    link = form.page.url
    assert link.endswith("#pi=1,2&Q=0.25,0.75;1,0&f=3,-1e1&alpha=1.25&m=3")
    with visit(form.page.context.browser, link) as page:
        run(page.locator("form.workbench"))
        assert variances(page.locator("form.workbench")) == expected


def test_an_ambiguous_number_is_asked_about_and_what_was_read_is_shown(form):
    form.locator("[name=pi]").fill("1,200\t600\t200")
    assert run(form) == ""
    button(form, "1200 600 200").click()
    assert variances(form) == exact(*models.counterexample())
    read = form.get_by_role("table", name="What was read").locator("tbody tr").first
    assert read.inner_text().split() == ["0", "1200", "-1/60", "13/120", "105/120", "2/120"]
    worst = form.locator(".workbench-worst").inner_text()
    button(form, "Use the worst f").click()
    assert result(form).partition("%")[0].split()[-1] + "%" in worst


def test_a_result_is_marked_when_stop_leaves_it_behind(form):
    run(form)
    form.evaluate("""({elements: {f, stop}}) => {
        f.value = "1 2 3";
        f.dispatchEvent(new Event("input", {bubbles: true}));
        stop.click();
    }""")
    expect(form.get_by_text("Out of date")).to_be_visible()
    run(form)
    expect(form.get_by_text("Out of date")).to_be_hidden()


def test_a_shared_chain_outlasts_a_click_on_the_contents_and_leaves_ones_own(form):
    page, home = form.page, form.page.url
    form.locator("[name=pi]").fill("1 2 3")
    go(page, "about:blank")
    page.goto(f"{home}#pi=1,2&Q=0,1;1,0&f=3,4&alpha=2&m=1")
    page.locator(".headerlink").last.dispatch_event("click")
    page.evaluate("document.fonts.ready.then(() => {})")
    page.reload()
    expect(page.locator("[name=pi]")).to_have_value("1 2")
    go(page, home)
    expect(page.locator("[name=pi]")).to_have_value("1 2 3")


def test_a_link_with_code_is_refused_and_typing_is_kept(form):
    form.locator("[name=pi]").fill("1 2 3")
    link = f"{form.page.url}#pi=print(1)&Q=1&f=1&alpha=2&m=1"
    # Typing rewrites the address, which could overtake a change of the hash alone.
    form.page.goto("about:blank")
    form.page.goto(link)
    expect(form.locator(".run-status")).to_contain_text("was not used")
    expect(form.locator("[name=pi]")).to_have_value("1 2 3")
