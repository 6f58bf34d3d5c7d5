/** The words of headings in the big languages, under the English word that the choosers know. */
const GLOSSARY: Record<string, string> = {
  text: `texto texte testo tekst teks metin текст نص النص متن पाठ ข้อความ 本文 テキスト 正文 文本 文案 본문 텍스트`,
  content: `inhalt contenu contenido conteúdo contenuto inhoud treść içerik isi konten содержание содержимое محتوى
    المحتوى सामग्री เนื้อหา 内容 內容 内文 內文 내용 nội_dung`,
  message: `nachricht mensaje mensagem messaggio bericht wiadomość mesaj pesan сообщение сообщения повідомлення رسالة
    الرسالة پیام संदेश メッセージ 消息 留言 弹幕 메시지 tin_nhắn`,
  comment: `kommentar kommentare commentaire commentaires comentario comentarios comentário comentários commento
    commenti reactie komentarz yorum yorumlar komentar комментарий комментария комментарии коментар تعليق التعليق
    نظر टिप्पणी ความคิดเห็น コメント 评论 評論 댓글 bình_luận`,
  review: `rezension avis reseña resena opinión opinion avaliação resenha recensione recensie opinia recenzja inceleme
    ulasan отзыв отзыва отзывы відгук مراجعة المراجعة समीक्षा รีวิว レビュー 口コミ 评价 評價 短评 影评 리뷰 후기`,
  post: `beitrag publicación publicacion publicação publicacao postagem pubblicazione publication gönderi postingan
    пост поста публикация публикации منشور المنشور पोस्ट โพสต์ 投稿 微博 帖子 博文 文章 发布 發布 發佈 发表 發表 发文 發文
    게시물 게시글 게시 bài_viết`,
  tweet: 'tuit cuitan твит твита تغريدة التغريدة توییت ट्वीट ツイート 推文 트윗',
  title: `titel titre título titulo titolo tytuł başlık judul заголовок عنوان العنوان शीर्षक หัวข้อ タイトル 件名 标题 標題
    제목 tiêu_đề`,
  description: 'beschreibung descripción descripcion descrição descrizione açıklama deskripsi описание 描述 説明 설명',
  date: `datum fecha tarih tarihi tanggal дата تاريخ التاريخ تاریخ दिनांक तारीख วันที่ 日付 日期 投稿日 作成日 날짜 일자
    작성일 등록일 게시일 ngày`,
  time: `zeit uhrzeit zeitpunkt heure hora ora tijd czas godzina saat zaman waktu время час وقت الوقت زمان समय เวลา 日時
    時間 時刻 时间 시간 시각 일시 작성일시 작성일자 thời_gian`,
  created: 'erstellt création creación criação создания 创建 作成 작성',
  collected: '爬取 采集 抓取 取得 수집',
  updated: '更新 修改 수정',
  user: `autor autora auteur autore verfasser nutzer benutzer utilisateur usuario usuário utente gebruiker użytkownik
    yazar kullanıcı pengguna penulis автор автора пользователь пользователя الكاتب المستخدم کاربر लेखक उपयोगकर्ता ผู้ใช้ ユーザー
    投稿者 用户 用戶 作者 博主 发布者 发布人 评论者 评论人 작성자 사용자 tác_giả người_dùng`,
  name: 'nom nombre nome naam nazwa adı nama имя اسم الاسم نام नाम ชื่อ 名前 名 姓名 이름 tên',
  nickname: '昵称 暱稱 닉네임',
  username: 'benutzername nutzername gebruikersnaam pseudo',
  language: 'sprache langue idioma lingua taal język dil bahasa язык اللغة 言語 语言 언어',
  likes: 'curtidas beğeni suka лайки лайков いいね 点赞 按讚 좋아요 me_gusta',
  reposts: 'репосты リツイート 转发 轉發 리트윗',
  followers: 'seguidores abonnés подписчики フォロワー 粉丝 팔로워',
  count: 'anzahl número jumlah sayısı количество 数 數 数量 수',
  reply: '回复 回覆 返信 답글',
  parent: '父 上级',
  image: 'bild imagen imagem foto gambar фото 图片 圖片 画像 이미지',
  video: 'vídeo видео 视频 影片 動画 영상',
  note: '笔记',
  url: '链接 ссылка',
  id: '编号 идентификатор identifiant identificador identificativo kennung معرف المعرف شناسه आईडी',
  // Small words that only join the others.
  '': 'de del da do du des der di della of the 的 の',
};

const ENGLISH = new Map(
  Object.entries(GLOSSARY).flatMap(([english, words]) =>
    words.split(/\s+/).map((word) => [word.normalize('NFKC').replace('_', ' '), english] as const),
  ),
);

const UNSPACED = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{sc=Thai}]/u;
const longestFirst = [...ENGLISH.keys()].sort((a, b) => b.length - a.length);
/** Phrases, and words of scripts that do not set their words apart, are found anywhere in a heading. */
const INSIDE = new RegExp(longestFirst.filter((word) => word.includes(' ') || UNSPACED.test(word)).join('|'), 'g');
/** German and Dutch join words: `Kommentartext`, `Erstellungsdatum`. */
const COMPOUND = /(kommentar|beitrag|rezension|bewertung|\p{L}{4,}ung)s?(text|datum|titel)/gu;

/** Takes words in lower case. Those that it does not know stay as they are. */
export function inEnglish(words: readonly string[]): string[] {
  return words
    .join(' ')
    .replace(COMPOUND, '$1 $2')
    .replace(INSIDE, (word) => ` ${ENGLISH.get(word)} `)
    .split(' ')
    .map((word) => ENGLISH.get(word) ?? word)
    .filter((word) => word !== '');
}
