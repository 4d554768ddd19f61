"""The part that runs inside LibreOffice, as the package `xladj_bridge` of the extension.

That Python is LibreOffice's own, and may be as old as 3.8. So these modules use only the standard library and UNO,
and import each other relatively. Rows and columns count from 0 here, as in UNO, and from 1 in what the worker sees.
"""
