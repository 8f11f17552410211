"""Report: one web page of the plan."""

from citrus_excel.analyses.presenting import analysis_findings
from citrus_excel.analyses.valuing import valued
from citrus_excel.app.commands.reply import Reply
from citrus_excel.app.commands.workspace import Workspace
from citrus_excel.chain.progress import Progress
from citrus_excel.model.run_options import RunOptions
from citrus_excel.model.solving import budget_for
from citrus_excel.report.html.page import html_report
from citrus_excel.report.plan.strategies import best_strategies
from citrus_excel.workbook.file.disk import write_whole


def run(workspace: Workspace) -> Reply:
    results, path = workspace.results(), workspace.new_path()
    with results.terms.applied():
        results = valued(results, budget_for(results.base.network, Progress(), RunOptions()))
        findings = [*best_strategies(results.outcomes), *analysis_findings(results)]
        write_whole(path, html_report(results, findings).encode())
    return Reply(["It opens in any browser, with no network. It shows prices and profit."], path=path)
