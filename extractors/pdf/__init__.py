"""Reads financial statements from PDFs: IDX's template, issuers' own typesetting, and scans."""
