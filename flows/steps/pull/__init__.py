"""The first step of a run: save what is new at IDX under the home's downloads folder."""
