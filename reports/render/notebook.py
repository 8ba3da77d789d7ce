"""A document that a notebook displays."""

from html import escape

from prontuario.reports.model.document import Document

_HEIGHT_PX = 640


class Page(Document):
    """What the public calls that lay out a result return."""

    def _repr_html_(self) -> str:
        """In a frame, so that the document's styles leave the notebook's own alone."""
        from prontuario.reports.render.html import document_html

        style = f"width:100%;height:{_HEIGHT_PX}px;border:0"
        return f'<iframe style="{style}" srcdoc="{escape(document_html(self))}"></iframe>'
