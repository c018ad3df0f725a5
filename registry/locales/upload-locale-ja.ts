import type { AllMessages, Count, Files } from "@/lib/upload/messages"
import { counting } from "./counting"

const { number, plural } = counting("ja")
const counted = (p: Count) => plural(p, { other: "#件のファイル" })
const named = (p: Files) => (p.count === 1 ? p.name : counted(p))
const families: Record<string, string> = {
  image: "画像",
  video: "動画",
  audio: "音声ファイル",
  text: "テキストファイル",
}

/** Model-translated, and not reviewed by a native speaker. Use it with `locale: "ja"`. */
export const uploadLocaleJa: AllMessages = {
  // Refused picks
  typeFamily: (p) => families[p.family] ?? `${p.family}ファイル`,
  invalidType: (p) => `${p.name}は対応していない形式です。${p.types}を選択してください。`,
  invalidTypeReason: (p) => `対応していない形式です。${p.types}を選択してください。`,
  tooLarge: (p) => `${p.name}のサイズは${p.size}です。上限は${p.limit}です。`,
  tooLargeReason: (p) => `サイズが大きすぎます。上限は${p.limit}です。`,
  tooMany: (p) =>
    `${p.name}は追加されませんでした。上限は${counted({ ...p, count: p.limit })}です。`,
  tooManyReason: (p) => `追加されませんでした。上限は${counted({ ...p, count: p.limit })}です。`,
  duplicate: (p) =>
    p.name === p.original
      ? `${p.name}はすでに追加されています。`
      : `${p.name}は${p.original}と同じ内容です。`,
  duplicateReason: "すでに追加されています。",
  notPrepared: "ファイルのアップロード準備ができませんでした。",
  packageRefused: "そのままでは追加できません。圧縮してから、ZIPファイルを追加してください。",
  notAFile: "これはファイルではなくリンクです。端末に保存してから追加してください。",
  emptyFolder: "このフォルダーにはファイルがありません。",
  totalTooLarge: (p) => `${p.name}は追加されませんでした。全ファイルの合計の上限は${p.limit}です。`,
  totalTooLargeReason: (p) => `追加されませんでした。全ファイルの合計の上限は${p.limit}です。`,
  cropUnopened: "この画像は開けないため、切り抜けません。切り抜かずにアップロードできます。",
  imageDamaged: "画像が破損しているか、開けない形式です。",
  imageTooLarge: "画像が大きすぎるため、このブラウザーでは編集できません。",
  canvasBlocked: "ブラウザーのプライバシー設定により、ここでは画像を編集できません。",
  locationNotRemoved: "画像から位置情報を削除できなかったため、追加されませんでした。",

  // Failed uploads
  refused: "サーバーがこのファイルを拒否しました。",
  unauthorized: "ログアウトしています。ログインしてからもう一度お試しください。",
  forbidden: "このファイルをアップロードする権限がありません。",
  sessionExpired:
    "セッションの有効期限が切れました。ページを再読み込みしてからもう一度お試しください。",
  requestTooLarge: "サイズが大きすぎるため、サーバーがアップロードを拒否しました。",
  tooBusy: "サーバーが混み合っています。しばらくしてからもう一度お試しください。",
  linkExpired: "このリンクは期限切れです。再読み込みしてからもう一度お試しください。",
  serverError: "サーバーで問題が発生しました。しばらくしてからもう一度お試しください。",
  invalidResponse:
    "サーバーから予期しない応答がありました。もう一度試すか、ページを再読み込みしてください。",
  storageFull: "ストレージに空きがありません。サイトの管理者にお問い合わせください。",
  storageError:
    "ストレージがファイルを受け付けませんでした。しばらくしてからもう一度お試しください。",
  blocked:
    "ストレージがこのサイトからのアップロードを許可していません。サイトの管理者にご連絡ください。",
  stalled: "アップロードが止まりました。ネットワークを確認してからもう一度お試しください。",
  unknownError: "問題が発生しました。もう一度お試しください。",
  unreadable: "ファイルが変更されたか、読み取れません。もう一度選択してください。",
  networkError: "接続に失敗しました。ネットワークを確認してからもう一度お試しください。",
  needsReload: "このページは古くなっています。再読み込みしてからもう一度お試しください。",
  notSetUp: "このサイトのアップロード設定に誤りがあります。サイトの管理者にご連絡ください。",
  fileNeeded: "続けるには、このファイルをもう一度選択してください。",
  fieldFile: "ファイル",
  fieldName: "ファイル名",
  fieldSize: "ファイルサイズ",
  fieldType: "ファイル形式",
  fieldHash: "チェックサム",

  // Spoken by screen readers
  saidAdded: (p) => `${named(p)}を追加しました。`,
  saidStarted: (p) => `${named(p)}をアップロードしています。`,
  saidCompleted: (p) => `${named(p)}をアップロードしました。`,
  saidFailed: (p) => `${named(p)}をアップロードできませんでした。${p.reason}`,
  saidRemoved: (p) => `${named(p)}を削除しました。`,
  saidRenamed: (p) => `名前を${p.name}に変更しました。`,
  saidReplaced: (p) => `${named(p)}を置き換えました。`,
  saidMoved: (p) =>
    `${p.name}を${number(p.count, p)}件中${number(p.position, p)}番目に移動しました。`,

  // Picking
  choose: () => "ファイルを選択",
  chooseFolder: "フォルダーを選択",
  orDrop: "またはドラッグ＆ドロップ",
  dropHere: "ドロップして追加",
  dropRefused: "この形式のファイルには対応していません",
  limitCount: (p) => `最大${number(p.count, p)}件`,
  limitSize: (p) => (p.multiple ? `各${p.limit}まで` : `${p.limit}まで`),
  limitTotal: (p) => `合計${p.limit}まで`,
  limitReached: "上限に達しました。追加するにはファイルを削除してください。",

  // A row's phase
  preparing: "準備中",
  waiting: "アップロード待ち",
  queued: "順番待ち",
  sending: "アップロード中",
  confirming: "完了処理中",
  checking: "ファイルを確認中",
  retrying: "再試行中",
  offline: "接続を待っています",
  paused: "一時停止中",
  added: "追加済み",
  complete: "アップロード済み",

  // List and Errors
  list: "ファイル",
  progressOf: (p) => `${p.name}をアップロード中`,
  remove: (p) => `${p.name}を削除`,
  retry: (p) => `${p.name}を再試行`,
  pause: (p) => `${p.name}を一時停止`,
  resume: (p) => `${p.name}を再開`,
  downloadFile: (p) => `${p.name}をダウンロード`,
  replace: (p) => `${p.name}を置き換える`,
  replacing: (p) => `${p.name}と置き換えます`,
  rename: (p) => `${p.name}の名前を変更`,
  newName: "新しい名前",
  nameNeeded: "名前を入力してください。",
  reorder: (p) => `${p.name}を並べ替え`,
  reorderHint:
    "ドラッグするか、矢印キーを使うか、ここを押してから別のファイルのハンドルを押してください。",
  chooseAgain: (p) => `${p.name}をもう一度選択`,
  errors: "アップロードの問題",
  andMore: (p) => `ほか${number(p.count, p)}件`,
  dismiss: "閉じる",

  // Summary
  summary: (p) => `${number(p.count, p)}件中${number(p.done, p)}件をアップロード済み`,
  summaryAdded: (p) => `${number(p.count, p)}件中${number(p.done, p)}件を追加済み`,
  summaryFailed: (p) => `${number(p.count, p)}件失敗`,
  totalProgress: "全体の進捗",
  speed: (p) => `${p.size}/秒`,
  timeLeft: (p) => `残り${p.time}`,
  start: "アップロード",
  pauseAll: "一時停止",
  resumeAll: "再開",
  clearAll: "すべて削除",

  // Avatar and cropping
  choosePicture: "画像を選択",
  changePicture: "画像を変更",
  removePicture: "画像を削除",
  cropTitle: "画像を切り抜く",
  cropHint: "画像をドラッグするか、矢印キーで動かしてください。",
  cropPosition: (p) => `${number(p.position, p)} / ${number(p.count, p)}`,
  cropSkip: "スキップ",
  cropCancelAll: "残りをキャンセル",
  cropFirstFrame: "最初のフレームのみ残ります。",
  zoom: "ズーム",
  cancel: "キャンセル",
  save: "保存",

  // Why a form can't be submitted
  required: "ファイルを追加してください。",
  fieldNeeded: (p) => `${p.name}の情報を入力してください。`,
  stillUploading: "アップロードが終わるまでお待ちください。",
  stillPaused: "一時停止中のアップロードを再開するか削除してください。",
  stillFailed: "失敗したファイルを再試行するか削除してください。",

  // Composer
  messageLabel: "メッセージ",
  messagePlaceholder: "メッセージを入力…",
  attach: "ファイルを添付",
  send: "送信",
  sendWaiting: "アップロードが終わると送信されます。",
  cancelSend: "送信をキャンセル",
  sendFailed: "メッセージを送信できませんでした。もう一度お試しください。",
  sendInterrupted: "送信が中断されました。メッセージが届いたか確認してください。",
  sendPending: "先ほどのメッセージは、アップロードが終わると送信されます。",
  sendElsewhere: "別の場所で書いたメッセージです。送信先はそちらになります。",
  sendCancelled: "送信をキャンセルしました。",
  sendAgain: "再送信",
  discard: "破棄",
  stop: "停止",

  // Tray
  tray: "アップロード",
  trayUploading: (p) => `${counted(p)}をアップロード中`,
  trayComplete: (p) => `${counted(p)}をアップロードしました`,
  trayFailed: (p) => `${counted(p)}をアップロードできませんでした`,
  trayDetails: "詳細",
  cancelAll: "すべてキャンセル",
  close: "閉じる",

  // Table
  sortBy: "並べ替え",
  columnName: "名前",
  columnSize: "サイズ",
  columnStatus: "状態",
  columnActions: "操作",
  retryFailed: (p) => `失敗した${number(p.count, p)}件を再試行`,

  // Gallery and cover
  galleryHint: "ドラッグして並べ替えます。最初の写真がカバーになります。",
  cover: "カバー",
  makeCover: (p) => `${p.name}をカバーにする`,
  altText: "代替テキスト",
  altTextOf: (p) => `${p.name}の代替テキスト`,
  addCover: "カバーを追加",
  changeCover: "カバーを変更",
  removeCover: "カバーを削除",

  // Viewer
  previousFile: "前のファイル",
  nextFile: "次のファイル",
  filePosition: (p) => `${number(p.position, p)} / ${number(p.count, p)}`,
  download: "ダウンロード",
  openInTab: "新しいタブで開く",
  textCut: "ファイルの先頭のみを表示しています。",
  noPreview: "このファイルはここでは表示できません。",

  // Checklist and camera
  requiredMark: "必須",
  takePhoto: "写真を撮る",
  recordAudio: "音声を録音",
  recordVideo: "動画を撮影",
  record: "開始",
  switchCamera: "カメラを切り替える",
  tryAgain: "やり直す",
  add: "追加",
  recordingFull: "サイズの上限に達したため停止しました。",
  deviceRefused:
    "アクセスが拒否されました。ブラウザの設定で許可するか、ファイルを選択してください。",
  deviceMissing: "カメラやマイクを使用できません。代わりにファイルを選択してください。",
  deviceInsecure:
    "このページは安全な接続ではないため記録できません。代わりにファイルを選択してください。",

  // Library
  library: "マイファイル",
  search: "検索",
  noFiles: "ファイルが見つかりません。",
  loading: "読み込み中…",
  loadFailed: "ファイルを読み込めませんでした。",
  addCount: (p) => `${counted(p)}を追加`,
}
