"""The baseline for bench/stories.ts: average-link clustering of TF-IDF, cut at a cosine distance of 0.95.

Usage: tagpulse read FILE --label-column COLUMN | python3 bench/peers/average-link.py
It needs scikit-learn, and memory for the square of the posts.
"""

import json
import re
import sys

from sklearn.cluster import AgglomerativeClustering
from sklearn.feature_extraction.text import TfidfVectorizer
from sklearn.metrics import normalized_mutual_info_score

posts = [json.loads(line) for line in sys.stdin]
texts = [re.sub(r"http\S+", "", post["text"]) for post in posts]
vectors = TfidfVectorizer(stop_words="english", sublinear_tf=True, min_df=2).fit_transform(texts)
distances = (1 - (vectors @ vectors.T).toarray()).clip(0, 1)
linker = AgglomerativeClustering(None, metric="precomputed", linkage="average", distance_threshold=0.95)
print(f"NMI {normalized_mutual_info_score([post['label'] for post in posts], linker.fit_predict(distances)):.3f}")
