(** Theorem A: steps 1 to 3 of docs/proofs/improvement.md, in its letters. *)

From Gaffke Require Export Pinned CornerCap SymmetricPolynomials PointMass.

Lemma above_repeat B m y : Forall2 Rle (repeat B m) y -> Forall (Rle B) y.
Proof. revert y. induction m; inversion 1; auto. Qed.

Lemma above_upper B y : 1 < B -> Forall (Rle B) y -> upper_orthant y.
Proof. intros HB. apply Forall_impl. intros. lra. Qed.

(** In the cone, all coordinates but one are at least B. *)
Lemma cone_with_low a B m v Y : 1 < B -> cone (a :: repeat B m) (v :: Y) -> ~ upper_orthant Y -> B <= v.
Proof.
  intros HB (y & Hperm & Hle) HY. inversion Hle as [|? w ? y' _ Hrest]; subst. apply above_repeat in Hrest.
  destruct (Permutation_in v Hperm (in_eq _ _)) as [-> |Hin]; [|now apply (proj1 (Forall_forall _ _) Hrest)].
  destruct HY. unfold upper_orthant. rewrite (Permutation_cons_inv Hperm). now apply (above_upper B).
Qed.

(** Raising a low input to 1, and the others to their high atoms, leaves a product smaller by a factor B. *)
Lemma raise_low B ds Y :
  1 < B -> Forall elementary ds -> Forall (Rle B) (map snd ds) -> state ds Y -> ~ upper_orthant Y ->
  exists Y', Forall2 Rle Y Y' /\ upper_orthant Y' /\ B * product Y' <= product (map snd ds).
Proof.
  intros HB Hds Htop H. induction H as [|[l h] v ds Y Hv HY IH]; intros Hlow; [destruct Hlow; constructor|].
  inversion_clear Hds as [|? ? Hd Hrest]. inversion_clear Htop as [|? ? Hh Htop']. simpl in Hv, Hh.
  apply elementary_facts in Hd. pose proof (above_upper B _ HB Htop') as Hupper. destruct (Rlt_le_dec v 1).
  - exists (1 :: map snd ds).
    repeat split; [constructor; [lra | now apply state_below_top] | constructor; [lra | easy]|].
    apply product_upper in Hupper. simpl. nra.
  - destruct IH as (Y' & ? & ? & ?); [easy | easy | intro; apply Hlow; now constructor|].
    exists (h :: Y'). repeat split; [constructor; [lra | easy] | constructor; [lra | easy] | simpl; nra].
Qed.

Section PinnedLaw.
  Context (m : nat) (a B : R) (HB : 1 < B) (Ha : (B + 2) / (2 * B + 1) <= a < 1).
  Let t := corner_cap (S m) a B.
  Let H := capped (a :: repeat B m) t.

  (** The first input lives on {y, b}, and the pinned state is y with all the others high. *)
  Context (y b : R) (ds : list (R * R)) (alpha : R).
  Let top := map snd ds.
  Context (Hd : elementary (y, b)) (Hds : Forall elementary ds) (Hy : a <= y < 1).
  Context (Htop : Forall2 Rle (repeat B m) top) (Halpha : t <= alpha < K (y :: top)).
  Let pi := Ex ds (fun Y => indicator (Y = top)).
  Let w := Ex ds (fun Y => indicator (H (b :: Y) <= alpha)).

  Lemma top_is_rare : pi <= 1 / B ^ m.
  Proof.
    eapply Rle_trans; [apply mass_at_most; [easy | symmetry; apply map_length]|].
    rewrite atom_bound_upper, <- K_repeat by (try lra; now apply (above_upper B), (above_repeat B m)).
    now apply K_below.
  Qed.

  (** Step 1. *)
  Lemma low_rejections : Ex ds (fun Y => indicator (H (y :: Y) <= alpha)) <= pi.
  Proof.
    apply Ex_le; [easy|]. intros Y HY. apply indicator_le. intros [HK|[Hcone _]]%capped_rejects.
    - enough (K (y :: top) <= K (y :: Y)) by lra. apply K_below. constructor; [lra | now apply state_below_top].
    - apply state_upper_is_top; [easy..|]. apply NNPP. intros Hlow%(cone_with_low a B m y Y HB Hcone). lra.
  Qed.

  (** Step 2. *)
  Lemma high_atom_is_large Y : state ds Y -> H (b :: Y) <= alpha -> Y <> top -> a * B <= b.
  Proof.
    intros HY Hrejected Hnot. assert (Hlow : ~ upper_orthant Y) by (intro; now apply Hnot, state_upper_is_top).
    destruct (corner_order a B HB Ha) as [Hz _].
    apply capped_rejects in Hrejected as [HK|[Hcone _]]; [|pose proof (cone_with_low a B m b Y HB Hcone Hlow); nra].
    pose proof (above_repeat _ _ _ Htop) as Hhigh.
    destruct (raise_low B ds Y HB Hds Hhigh HY Hlow) as (Y' & Hle & Hupper & Hproduct). fold top in Hproduct.
    assert (Hb : 1 <= b).
    { destruct Hd as [[_ E]|[_ E]]; simpl in E; [subst b | lra].
      enough (K (y :: top) <= K (y :: Y)) by lra. apply K_below. constructor; [lra | now apply state_below_top]. }
    assert (HK' : K (b :: Y') <= K (b :: Y)) by (apply K_below; constructor; [lra | easy]).
    rewrite (K_upper (b :: Y')), product_cons in HK' by now constructor. apply product_upper in Hupper.
    assert (Hpinned : K (y :: top) <= 1 / (y * product top)).
    { pose proof (above_upper B _ HB Hhigh) as Hone. apply le_div; [apply product_upper in Hone; nra|].
      apply (K_product_bound (y :: top)). constructor; [lra|]. revert Hone. apply Forall_impl. intros. lra. }
    apply Rnot_lt_le. intros Hsmall. enough (1 / (y * product top) <= 1 / (b * product Y')) by lra.
    assert (0 < B * product Y') by nra. assert (b * product Y' <= a * (B * product Y')) by nra.
    apply div_le_div; nra.
  Qed.

  (** Step 3: Theorem 2.1 for another first input. *)
  Lemma comparison z c : 0 <= z < 1 -> 1 < c <= b -> b * K (a :: repeat B m) = c * K (z :: repeat B m) ->
    (1 - chance z c) * pi + chance z c * w <= K (z :: repeat B m).
  Proof.
    intros Hz Hc Hratio. set (level := K (z :: repeat B m)) in *.
    eapply Rle_trans; [|apply (K_size ((z, c) :: ds) level)];
      [|constructor; [now apply elementary_pair | easy] | left; apply K_range].
    unfold size. rewrite Ex_cons. pose proof (chance_range z c).
    apply Rplus_le_compat; (apply Rmult_le_compat_l; [lra|]); (apply Ex_le; [easy|]); intros Y _; apply indicator_le.
    - intros ->. apply K_below. constructor; [lra | easy].
    - intros Hrejected. assert (Hb : K (b :: Y) <= K (a :: repeat B m)).
      { apply capped_rejects in Hrejected as [|[]]; [|now apply cone_K].
        enough (K (y :: top) <= K (a :: repeat B m)) by lra. apply K_below. now constructor. }
      pose proof (K_scaling c b Y (proj2 Hc)). apply (Rmult_le_compat_l b) in Hb; [|lra].
      apply Rmult_le_reg_l with c; lra.
  Qed.

  Lemma pinned_size : size ((y, b) :: ds) H alpha <= t.
  Proof.
    unfold size. rewrite Ex_cons. fold w. pose proof low_rejections as Hlow. pose proof top_is_rare as Hpi.
    destruct (elementary_facts y b Hd) as (_ & _ & Hp & _). destruct (corner_weight m a B HB Ha) as [Hlambda Hu].
    apply Rle_trans with (pi + chance y b * (w - pi)); [clear - Hlow Hp; nra|]. clear Hlow.
    unfold t. rewrite corner_cap_unfolded. destruct (Rle_lt_dec w pi) as [Hw|Hw].
    { assert (chance y b * (w - pi) <= 0) by (clear - Hw Hp; nra).
      apply Rle_trans with (1 / B ^ m + 0); [lra|]. apply Rplus_le_compat_l, Rmult_le_pos; lra. }
    assert (Hb : a * B <= b).
    { apply NNPP. intros Hb. apply (Rlt_not_le _ _ Hw), Ex_le; [easy|]. intros Y HY. apply indicator_le.
      intros Hrejected. apply NNPP. eauto using high_atom_is_large. }
    destruct (corner_share m a B HB Ha y b Hy Hb) as [Hc Hshare], (corner_order a B HB Ha) as [Hz _].
    destruct (corner_ratio m a B HB Ha) as [Hrho _].
    set (z := (B + 1) / (2 * B)) in *. set (rho := K (a :: _) / _) in *. set (lambda := chance a _ / _) in *.
    assert (Hcompare := comparison z (rho * b) ltac:(lra) Hc ltac:(rewrite <- Hrho; ring)).
    apply (Rmult_le_compat_r (w - pi)) in Hshare; [|lra]. apply (Rmult_le_compat_l lambda) in Hcompare; [|lra].
    apply (Rmult_le_compat_l (1 - lambda)) in Hpi; lra.
  Qed.
End PinnedLaw.

Lemma corner_merger m a B : 1 < B -> (B + 2) / (2 * B + 1) <= a < 1 ->
  merger (S m) (capped (a :: repeat B m) (corner_cap (S m) a B)).
Proof.
  intros HB Ha. assert (Ht : 0 < 1 / B ^ m <= corner_cap (S m) a B).
  { rewrite corner_cap_unfolded. destruct (corner_weight m a B HB Ha) as [Hlambda Hu]. clear Ha. nra. }
  apply capped_merger; [lra|]. intros ds0 y0 alpha Hds Hstate Hle Halpha.
  inversion Hle as [|? y ? Y Hy HY]; subst. inversion Hstate as [|[l b] ? ds ? Hatom Hrest]; subst.
  inversion_clear Hds as [|? ? Hd Hds'].
  assert (Hy1 : y < 1).
  { apply Rnot_le_lt. intro. enough (K (y :: Y) <= K (1 :: repeat B m)) by (rewrite K_neutral, K_repeat in *; lra).
    apply K_below. now constructor. }
  assert (l = y) by (unfold elementary, proper in Hd; simpl in Hd, Hatom; lra). subst l.
  assert (Y = map snd ds) by now apply state_upper_is_top, (above_upper B), (above_repeat B m). subst Y.
  eapply Rle_trans; [|apply Halpha]. now apply pinned_size.
Qed.

Lemma corner_input m a B : 1 < B -> (B + 2) / (2 * B + 1) <= a < 1 -> input (S m) (a :: repeat B m).
Proof.
  intros HB Ha. destruct (corner_order a B HB Ha) as [? _].
  apply input_cons; [lra|]. split; [apply repeat_length | apply Forall_repeat; lra].
Qed.

Theorem monotone_improvement_proved : monotone_improvement.
Proof.
  intros [|m] Hn; [lia|]. replace (S m - 1)%nat with m by lia.
  enough (Hcorner : _) by (split; [exact Hcorner | eexists; apply (Hcorner (4 / 5) 2); lra]).
  intros a B HB Ha. pose proof (corner_cap_below m a B HB Ha ltac:(lia)). cbv zeta.
  auto using corner_merger, capped_improves, corner_input.
Qed.
