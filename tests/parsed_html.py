"""Parses HTML, so that a test can tell a page's text from its markup."""

from html.parser import HTMLParser


class Html(HTMLParser):
    """A page's tags, attribute values and pieces of text, each in order and unescaped."""

    def __init__(self, page):
        super().__init__()
        self.tags, self.attribute_values, self.texts = [], [], []
        self.feed(page)
        self.close()

    def handle_starttag(self, tag, attrs):
        self.tags.append(tag)
        self.attribute_values += [value for _, value in attrs]

    def handle_data(self, data):
        self.texts.append(data.strip())
