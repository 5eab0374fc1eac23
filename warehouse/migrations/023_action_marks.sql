ALTER TABLE store.prices
    ADD COLUMN action_mark VARCHAR; --: The first two letters of IDX's Remarks, such as XR in the days after the ex-date of a rights issue
