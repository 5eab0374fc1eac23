"""The former name of `report_index`, which flows still imports."""

from extractors.idx.report_index import PERIODS, Attachment, Report

__all__ = ["PERIODS", "Attachment", "Report"]
