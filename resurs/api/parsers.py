from rest_framework.parsers import JSONParser


class Parser(JSONParser):
    strict = False  # a NaN reaches its field, so that the refusal can name that
