"""The site step: one as-of date's pages and downloads, in the home's site folder."""
